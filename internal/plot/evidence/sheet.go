package evidence

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"suq/internal/table"
	"suq/internal/textfile"
)

// record is a line of a table.
type record struct {
	values  []float64
	columns map[string]int
	status  table.Status
}

// get returns the number in a column, or NaN if the cell is empty or the column absent.
func (r record) get(name string) float64 {
	if i, ok := r.columns[name]; ok {
		return r.values[i]
	}
	return math.NaN()
}

func (r record) has(name string) bool { return !math.IsNaN(r.get(name)) }

// layout names the columns of numbers that a kind of table must and may have, and what writes it.
type layout struct {
	source             string
	required, optional []string
}

var placeColumns = []string{"trace", "cdp", "iline", "xline", "x", "y"}

func (l layout) read(text string) ([]record, error) {
	names := slices.Concat(l.required, l.optional)
	t, err := textfile.ParseTable(text, func(name string) bool { return slices.Contains(names, name) })
	if err != nil {
		return nil, err
	}
	columns, sources := map[string]int{}, []int(nil)
	for _, name := range names {
		i := t.Find(name, strings.ReplaceAll(name, "_", "")) // "Trial invq" is read without its blank
		switch {
		case i >= 0 && !slices.Contains([]string{"", "s", "hz", "m", "m/s"}, t.Columns[i].Unit):
			return nil, fmt.Errorf("column %s has a unit that is not s, Hz, m or m/s", textfile.Shorten(t.Columns[i].Heading))
		case i >= 0:
			columns[name], sources = len(sources), append(sources, i)
		case slices.Contains(l.required, name):
			return nil, fmt.Errorf("the table has no column %s; this picture is drawn from the file that %s writes", name, l.source)
		}
	}
	records, status := make([]record, len(t.Rows)), t.Find("status")
	for n, row := range t.Rows {
		r := record{values: make([]float64, len(sources)), columns: columns}
		for k, i := range sources {
			if r.values[k], err = t.Number(row, i); err != nil {
				return nil, err
			}
		}
		if status >= 0 {
			r.status = table.Status(strings.ToLower(row.Cells[status]))
		}
		records[n] = r
	}
	return records, nil
}

// row returns the estimate that a record repeats.
func (r record) row() table.Row {
	row := table.NewRow()
	row.Place = table.Place{
		Trace: r.get("trace"), CDP: r.get("cdp"), Iline: r.get("iline"), Xline: r.get("xline"), X: r.get("x"), Y: r.get("y"),
	}
	row.T1, row.T2, row.Z1, row.Z2 = r.get("t1"), r.get("t2"), r.get("z1"), r.get("z2")
	row.InvQ, row.InvQSD, row.Status = r.get("invq"), r.get("invq_sd"), r.status
	row.FMin, row.FMax = r.get("fmin"), r.get("fmax")
	return row
}

// series returns the named columns of the records that have a value in the first of them.
func series(records []record, names ...string) [][]float64 {
	columns := make([][]float64, len(names))
	for _, r := range records {
		if r.has(names[0]) {
			for k, name := range names {
				columns[k] = append(columns[k], r.get(name))
			}
		}
	}
	return columns
}

// runs cuts a list wherever an item differs from the one before it.
func runs[T any](items []T, same func(a, b T) bool) [][]T {
	var all [][]T
	start := 0
	for i := range items {
		if i+1 == len(items) || !same(items[i], items[i+1]) {
			all, start = append(all, items[start:i+1]), i+1
		}
	}
	return all
}

// agreeing returns a test of whether two records have the same values, or none, in the named columns.
func agreeing(names ...string) func(a, b record) bool {
	return func(a, b record) bool {
		return !slices.ContainsFunc(names, func(name string) bool { return !equal(a.get(name), b.get(name)) })
	}
}

func equal(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
