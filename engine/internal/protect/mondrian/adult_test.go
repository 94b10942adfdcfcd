package mondrian

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/tessera/internal/corpus"
)

const adultAge, adultEducation, adultIncome = 0, 4, 14

var adultQuasiIdentifiers = []int{adultAge, 1, adultEducation, 5, 6, 8, 9, 13}

// adult gives the complete rows of the census extract.
func adult(t testing.TB) [][]string {
	t.Helper()
	content, err := os.ReadFile(corpus.Path(t, "adult", "adult.data"))
	if err != nil {
		t.Fatal(err)
	}
	var rows [][]string
	for line := range strings.Lines(string(content)) {
		if row := strings.Split(strings.TrimSpace(line), ", "); len(row) > 1 && !slices.Contains(row, "?") {
			rows = append(rows, row)
		}
	}
	if len(rows) != 30_162 {
		t.Fatalf("read %d complete rows", len(rows))
	}
	return rows
}

// adultLoss works out the NCP from the text of the cells.
func adultLoss(in, out [][]string) (loss float64) {
	for _, column := range adultQuasiIdentifiers {
		numbers := map[string]int{}
		least, most := math.MaxInt, 0
		for _, row := range in {
			if _, known := numbers[row[column]]; known {
				continue
			}
			number := len(numbers)
			if column == adultAge || column == adultEducation {
				number, _ = strconv.Atoi(row[column])
			}
			numbers[row[column]], least, most = number, min(least, number), max(most, number)
		}
		for _, row := range out {
			low, high := most, least
			for value := range strings.SplitSeq(strings.ReplaceAll(row[column], "..", "|"), "|") {
				low, high = min(low, numbers[value]), max(high, numbers[value])
			}
			loss += float64(high-low) / float64(most-least)
		}
	}
	return loss / float64(len(in)*len(adultQuasiIdentifiers))
}

func TestAdultLosesLittle(t *testing.T) {
	in, options := adult(t), Options{QuasiIdentifiers: adultQuasiIdentifiers, K: 10}
	out, result := anonymized(t, in, options)
	checkOutput(t, in, out, options, result)
	if loss := adultLoss(in, out); loss > 0.061 || math.Abs(loss-result.NCP) > 1e-9 {
		t.Errorf("the cells lose %v, and %v is reported", loss, result.NCP)
	}
}

// BenchmarkAdult repeats the rows to make more. The copies have other ages, or most would fall in classes of equal rows.
func BenchmarkAdult(b *testing.B) {
	rows := adult(b)
	for _, times := range []int{1, 10} {
		in, r := cloneRows(slices.Repeat(rows, times)), rand.New(rand.NewPCG(1, 0))
		for _, row := range in[len(rows):] {
			row[adultAge] = rows[r.IntN(len(rows))][adultAge]
		}
		b.Run(fmt.Sprint("k=10/rows=", len(in)), func(b *testing.B) {
			benchmark(b, in, Options{QuasiIdentifiers: adultQuasiIdentifiers, K: 10})
		})
	}
	b.Run("k=10,l=2", func(b *testing.B) {
		benchmark(b, rows, Options{QuasiIdentifiers: adultQuasiIdentifiers, Sensitive: []int{adultIncome}, K: 10, L: 2})
	})
}
