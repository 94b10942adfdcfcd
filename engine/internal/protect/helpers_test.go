package protect

import (
	"errors"
	"io"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/tessera/engine/policy"
)

// step reads "method(argument, name=a b): column column".
func step(t testing.TB, text string) Step {
	t.Helper()
	call, attributes, _ := strings.Cut(text, ":")
	s, err := parseCall(call)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	s.Attributes = strings.Fields(attributes)
	return s
}

func parseCall(call string) (Step, error) {
	name, arguments, _ := strings.Cut(strings.TrimSuffix(call, ")"), "(")
	var parameters []Parameter
	for _, argument := range strings.FieldsFunc(arguments, func(r rune) bool { return r == ',' }) {
		name, values, named := strings.Cut(argument, "=")
		if !named {
			name, values = "", argument
		}
		parameters = append(parameters, Parameter{strings.TrimSpace(name), strings.Fields(values)})
	}
	return Parse(name, parameters)
}

// steps reads steps that are separated by semicolons.
func steps(t testing.TB, text string) []Step {
	t.Helper()
	var all []Step
	for part := range strings.SplitSeq(text, ";") {
		all = append(all, step(t, part))
	}
	return all
}

// grid is a table whose first row is the header.
type grid [][]string

func gridOf(lines ...string) grid {
	var g grid
	for _, line := range lines {
		g = append(g, strings.Split(line, ","))
	}
	return g
}

// next reuses its slice, as table.Reader does.
func (g grid) next() func() ([]string, error) {
	var row []string
	return func() ([]string, error) {
		if g = g[1:]; len(g) == 0 {
			return nil, io.EOF
		}
		row = append(row[:0], g[0]...)
		return row, nil
	}
}

func (g *grid) add(row []string) error {
	*g = append(*g, slices.Clone(row))
	return nil
}

func (g grid) equal(other grid) bool { return slices.EqualFunc(g, other, slices.Equal) }

func (g grid) column(name string) []string {
	var cells []string
	for _, row := range g[1:] {
		cells = append(cells, row[slices.Index(g[0], name)])
	}
	return cells
}

func seeded(seed uint64) random { return random{rand.New(rand.NewPCG(seed, 0))} }

// tryRun gives the header of Shape and whatever was emitted, even after an error.
func tryRun(t testing.TB, text string, in grid, keys *Keys) (grid, Report, error) {
	t.Helper()
	shape, err := Shape(in[0], steps(t, text))
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	out := grid{nil}
	for _, c := range shape {
		out[0] = append(out[0], c.Name)
	}
	r := &runner{env: Environment{Keys: keys}, random: seeded(1), tableLimit: maxTableBytes}
	report, err := r.run(t.Context(), steps(t, text), in[0], in.next(), out.add)
	return out, report, err
}

func mustRun(t testing.TB, text string, in grid, keys *Keys) (grid, Report) {
	t.Helper()
	out, report, err := tryRun(t, text, in, keys)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return out, report
}

func tryUnwrap(t testing.TB, in grid, keys *Keys) (grid, error) {
	t.Helper()
	var out grid
	rows, err := Unwrap(t.Context(), in[0], in.next(), out.add, out.add, keys)
	if err == nil && rows != len(in)-1 {
		t.Errorf("unwrapped %d rows of %d", rows, len(in)-1)
	}
	return out, err
}

func newKeys(t testing.TB, names ...string) *Keys {
	t.Helper()
	keys, err := OpenKeys(filepath.Join(t.TempDir(), "keys"))
	for _, name := range names {
		err = errors.Join(err, keys.Create(name))
	}
	if err != nil {
		t.Fatal(err)
	}
	return keys
}

func wantProblem(t testing.TB, err error, code, part string) {
	t.Helper()
	problems, ok := errors.AsType[policy.Problems](err)
	if !ok || problems[0].Code != code || !strings.Contains(err.Error(), part) {
		t.Errorf("got %#v, want a problem %s with %q", err, code, part)
	}
}
