package detect_test

import (
	"encoding/csv"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"example.com/tessera/engine/internal/detect"
)

// generator makes the cell of a row.
type generator func(r *rand.Rand, row int) string

// oneOf picks from a list with | between its items.
func oneOf(list string) generator {
	items := strings.Split(list, "|")
	return func(r *rand.Rand, _ int) string { return items[r.IntN(len(items))] }
}

// pattern picks from a list, and puts a digit for each # and a capital for each ^.
func pattern(list string) generator {
	return func(r *rand.Rand, row int) string {
		return strings.Map(func(c rune) rune {
			switch c {
			case '#':
				return '0' + r.Int32N(10)
			case '^':
				return 'A' + r.Int32N(26)
			}
			return c
		}, oneOf(list)(r, row))
	}
}

func between(low, high int) generator {
	return func(r *rand.Rand, _ int) string { return fmt.Sprint(low + r.IntN(high-low+1)) }
}

func dates(layout string) generator {
	return func(r *rand.Rand, _ int) string { return time.Unix(r.Int64N(1.7e9), 0).UTC().Format(layout) }
}

func serials(_ *rand.Rand, row int) string { return fmt.Sprint(1000 + row) }

// luhn adds a check digit, which is wrong unless offset is 0.
func luhn(list string, offset int) generator {
	doubled := [10]int{0, 2, 4, 6, 8, 1, 3, 5, 7, 9}
	return func(r *rand.Rand, row int) string {
		body, sum := pattern(list)(r, row), 0
		digits := strings.ReplaceAll(body, " ", "")
		for i, c := range digits {
			if (len(digits)-i)%2 == 1 {
				sum += doubled[c-'0']
			} else {
				sum += int(c - '0')
			}
		}
		return body + fmt.Sprint((1000-sum+offset)%10)
	}
}

// ibans makes German IBANs, which are wrong unless offset is 0.
func ibans(offset int64) generator {
	return func(r *rand.Rand, row int) string {
		account := pattern("##################")(r, row)
		n, _ := new(big.Int).SetString(account+"131400", 10)
		return fmt.Sprintf("DE%02d%s", 98-n.Mod(n, big.NewInt(97)).Int64()+offset, account)
	}
}

var (
	emails    = pattern("^^^###@example.org|^^.^^^@mail.example.com")
	cards     = luhn("4##############|51## #### #### ###|37############", 0)
	addresses = pattern("1# Mill Road|Via Verdi 2#, Milano|Hauptstraße 1#|#, rue du Bac")
	people    = oneOf("Anna Rossi|John O'Neil|Zoë Müller|Thandiwe Okafor|García, José|Keanu Kealoha")
)

// spoilt puts other cells in every nth row.
func spoilt(clean generator, nth int, other generator) generator {
	return func(r *rand.Rand, row int) string {
		cell := clean(r, row)
		if row%nth == nth-1 {
			return other(r, row)
		}
		return cell
	}
}

func csvOf(headers []string, rows int, columns ...generator) string {
	var out strings.Builder
	w, r := csv.NewWriter(&out), rand.New(rand.NewPCG(6, 2))
	_ = w.Write(headers)
	for row := range rows {
		var cells []string
		for _, generate := range columns {
			cells = append(cells, generate(r, row))
		}
		_ = w.Write(cells)
	}
	w.Flush()
	return out.String()
}

func propose(t testing.TB, file string) detect.Proposal {
	t.Helper()
	proposal, err := detect.Columns(t.Context(), strings.NewReader(file), "data.csv")
	if err != nil {
		t.Fatal(err)
	}
	return proposal
}

// columnOf sets a column beside another, so that a row with an empty cell is no blank line.
func columnOf(t testing.TB, header string, rows int, cells generator) detect.Column {
	t.Helper()
	return propose(t, csvOf([]string{"other", header}, rows, serials, cells)).Columns[1]
}
