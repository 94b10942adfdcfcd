package table

import (
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"example.com/tessera/engine/policy"
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func randomTable(random *rand.Rand) [][]string {
	header := []string{"id", "città", "full name", "amount", "note"}
	random.Shuffle(len(header), func(i, j int) { header[i], header[j] = header[j], header[i] })
	table := [][]string{header[:2+random.IntN(4)]}
	for size := 2 + random.IntN(30); len(table) < size; {
		row := make([]string, len(table[0]))
		for i := range row {
			for range random.IntN(5) {
				row[i] += pick(random, "a", "Zoë", "x€", "7", "1.5", " ", ",", ";", "\t", "|", `"`, "\n", "\r\n", "\r", "#")
			}
		}
		if filledWidth(row) > 0 {
			table = append(table, row)
		}
	}
	return table
}

// style is one way to save a table, written without the package's help.
type style struct {
	delimiter, before, after, lineEnd string
	quoteAll                          bool
	unnamed                           int
}

func (s style) line(row []string) string {
	cells := make([]string, len(row)+s.unnamed)
	copy(cells, row)
	for i, cell := range cells {
		padded := s.before != "" && cell != strings.TrimSpace(cell)
		if s.quoteAll || padded || strings.HasPrefix(cell, `"`) || strings.ContainsAny(cell, s.delimiter+"\r\n") {
			cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
		if i > 0 || s.after != "" {
			cell = s.before + cell
		}
		cells[i] = cell + s.after
	}
	return strings.Join(cells, s.delimiter) + s.lineEnd
}

func randomFile(random *rand.Rand, table [][]string) string {
	padding := pick(random, [2]string{}, [2]string{}, [2]string{" ", ""}, [2]string{" ", "  "})
	s := style{
		delimiter: pick(random, ",", ";", "\t", "|"), before: padding[0], after: padding[1],
		lineEnd: pick(random, "\n", "\r\n", "\r"), quoteAll: random.IntN(4) == 0, unnamed: pick(random, 0, 0, 2),
	}
	blank := s.line(make([]string, len(table[0])))
	title := make([]string, len(table[0]))
	title[0] = pick(random, "Report", "Note", "By id and amount")
	header := s.line(table[0])
	text := pick(random, "", "", "sep="+s.delimiter+s.lineEnd) +
		pick(random, "", "", s.line(title), s.line(title)+blank, "# a 5\" comment"+s.lineEnd) + header
	for _, row := range table[1:] {
		text += pick(random, "", "", "", "", blank, s.lineEnd, header) + s.line(row)
	}
	text = strings.TrimSuffix(text, pick(random, "", s.lineEnd)) + pick(random, "", "\x1a")
	legacy, _ := charmap.Windows1252.NewEncoder().String(text)
	marked := pick(random, "", "\ufeff") + text
	return pick(random, marked, legacy, inUTF16(marked, binary.LittleEndian), inUTF16(marked, binary.BigEndian))
}

func TestRandomTablesInRandomDialects(t *testing.T) {
	for seed := range uint64(2000) {
		random := rand.New(rand.NewPCG(seed, 1))
		table := randomTable(random)
		file := randomFile(random, table)
		t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) {
			t.Logf("%q", file)
			wantRows(t, file, table[0], table)
			wantRows(t, file, nil, table)
			wantRows(t, written(t, true, table...), table[0], table)
		})
	}
}

func FuzzReader(f *testing.F) {
	for _, input := range variants {
		f.Add(input, true)
		f.Add(input, false)
	}
	for _, c := range refusals {
		f.Add(c.input, c.known != nil)
	}
	f.Fuzz(func(t *testing.T, input string, withCatalog bool) {
		var known []string
		if withCatalog {
			known = people
		}
		rows, err := readAll(strings.NewReader(input), known)
		if err != nil {
			var problems policy.Problems
			if !errors.As(err, &problems) || problems[0].Line < 1 || problems[0].Column < 1 {
				t.Fatalf("an error without a place: %v", err)
			}
			return
		}
		for _, row := range rows {
			if text := strings.Join(row, ","); len(row) != len(rows[0]) || !utf8.ValidString(text) || strings.Contains(text, "\x00") {
				t.Fatalf("row %q under %q", row, rows[0])
			}
			var back record
			complete, fault := back.parse([]byte(written(t, true, row)), true, dialect{delimiter: ','})
			if !complete || !slices.Equal(back.cells, row) {
				t.Fatalf("%q came back as %q, %v", row, back.cells, fault)
			}
		}
	})
}
