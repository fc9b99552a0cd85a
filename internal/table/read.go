package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"suq/internal/textfile"
)

// A heading is a column that has a meaning, under its own name and those that people
// and other programs give it.
type heading struct {
	names []string
	units map[string]float64 // the size of each unit that it may have; nil ignores the unit
	cell  func(*record) *float64
}

var (
	seconds = map[string]float64{"s": 1, "sec": 1, "secs": 1, "seconds": 1, "ms": 1e-3, "msec": 1e-3, "us": 1e-6, "µs": 1e-6, "ns": 1e-9}
	metres  = map[string]float64{"m": 1, "metres": 1, "meters": 1, "km": 1e3, "ft": 0.3048, "feet": 0.3048}
	hertz   = map[string]float64{"hz": 1, "khz": 1e3, "mhz": 1e6}
)

var headings = []heading{
	{[]string{"trace"}, nil, func(r *record) *float64 { return &r.Trace }},
	{[]string{"cdp", "cmp"}, nil, func(r *record) *float64 { return &r.CDP }},
	{[]string{"iline", "inline"}, nil, func(r *record) *float64 { return &r.Iline }},
	{[]string{"xline", "crossline"}, nil, func(r *record) *float64 { return &r.Xline }},
	// Coordinates are in the unit of the trace headers, whatever that is.
	{[]string{"x", "cdpx"}, nil, func(r *record) *float64 { return &r.X }},
	{[]string{"y", "cdpy"}, nil, func(r *record) *float64 { return &r.Y }},
	{[]string{"t1"}, seconds, func(r *record) *float64 { return &r.T1 }},
	{[]string{"t2"}, seconds, func(r *record) *float64 { return &r.T2 }},
	{[]string{"t", "time", "twt", "tq"}, seconds, func(r *record) *float64 { return &r.time }},
	{[]string{"z1"}, metres, func(r *record) *float64 { return &r.Z1 }},
	{[]string{"z2"}, metres, func(r *record) *float64 { return &r.Z2 }},
	{[]string{"invq", "1/q"}, nil, func(r *record) *float64 { return &r.invQ }},
	{[]string{"invq_sd"}, nil, func(r *record) *float64 { return &r.InvQSD }},
	{[]string{"q", "qint"}, nil, func(r *record) *float64 { return &r.q }},
	{[]string{"qlow"}, nil, func(r *record) *float64 { return &r.qLow }},
	{[]string{"qhigh"}, nil, func(r *record) *float64 { return &r.qHigh }},
	{[]string{"qeff", "q_eff"}, nil, func(r *record) *float64 { return &r.QEff }},
	{[]string{"fmin"}, hertz, func(r *record) *float64 { return &r.FMin }},
	{[]string{"fmax"}, hertz, func(r *record) *float64 { return &r.FMax }},
}

// A record is a row, with the cells that a Row keeps only as what follows from them.
type record struct {
	Row
	line                       int
	time, invQ, q, qLow, qHigh float64
}

// Read returns the rows of a table, which a person or a spreadsheet may have edited.
// InvQ comes from the column q where that is filled in, and else from invq. Numbers in
// other columns go into Extra. Errors begin with the file's name.
func Read(name string) ([]Row, error) { return readWith(name, Parse) }

func readWith[T any](name string, parse func(string) ([]T, error)) ([]T, error) {
	text, err := textfile.Read(name)
	if err != nil {
		return nil, err
	}
	all, err := parse(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return all, nil
}

// Parse is Read for text that is already decoded.
func Parse(text string) ([]Row, error) {
	records, err := parseRecords(text)
	if err != nil {
		return nil, err
	}
	rows := make([]Row, len(records))
	for i, r := range records {
		rows[i] = r.Row
	}
	return rows, nil
}

func headingOf(name string) int {
	return slices.IndexFunc(headings, func(h heading) bool { return slices.Contains(h.names, name) })
}

func parseRecords(text string) ([]record, error) {
	t, err := textfile.ParseTable(text, func(name string) bool { return name == "status" || headingOf(name) >= 0 })
	if err != nil {
		return nil, err
	}
	columns, err := columnsOf(t)
	if err != nil {
		return nil, err
	}
	records := make([]record, len(t.Rows))
	for i, cells := range t.Rows {
		r, n := &records[i], math.NaN()
		*r = record{NewRow(), cells.Line, n, n, n, n, n}
		for c, read := range columns {
			if err := read(r, cells, c); err != nil {
				return nil, err
			}
		}
		if err := r.settle(); err != nil {
			return nil, fmt.Errorf("line %d: %w", r.line, err)
		}
	}
	return records, nil
}

// A cellReader stores one cell of a row in its record.
type cellReader func(r *record, cells textfile.Row, column int) error

func columnsOf(t *textfile.Table) ([]cellReader, error) {
	readers := make([]cellReader, len(t.Columns))
	taken := map[int]string{}
	for c, column := range t.Columns {
		at := headingOf(column.Name)
		switch {
		case column.Name == "status":
			readers[c] = readStatus
		case at < 0:
			readers[c] = extraReader(t)
		case taken[at] != "":
			return nil, fmt.Errorf("the columns %q and %q mean the same; delete one", taken[at], textfile.Shorten(column.Heading))
		default:
			taken[at] = textfile.Shorten(column.Heading)
			size, known := headings[at].units[column.Unit]
			if !known && column.Unit != "" && headings[at].units != nil {
				return nil, fmt.Errorf("column %q has the unknown unit %q; use seconds, metres and hertz",
					taken[at], textfile.Shorten(column.Unit))
			}
			readers[c] = numberReader(t, headings[at], cmp.Or(size, 1))
		}
	}
	if len(taken) == 0 {
		return nil, errors.New("no line names the columns; begin with one such as cdp,t1,t2,q")
	}
	return readers, nil
}

func numberReader(t *textfile.Table, h heading, size float64) cellReader {
	return func(r *record, cells textfile.Row, column int) error {
		cell := h.cell(r)
		switch strings.ToLower(cells.Cells[column]) {
		case "nan", "na", "n/a", "#n/a": // how other programs write an empty cell
			return nil
		case "inf", "+inf", "infinity":
			if cell == &r.q || cell == &r.qHigh || cell == &r.QEff || cell == &r.InvQSD {
				*cell = math.Inf(1)
				return nil
			}
		}
		x, err := t.Number(cells, column)
		if *cell = x * size; math.IsInf(*cell, 0) {
			return fmt.Errorf("line %d: %s is too large", r.line, h.names[0])
		}
		return err
	}
}

// extraReader keeps a column's numbers. Its words are someone's notes.
func extraReader(t *textfile.Table) cellReader {
	return func(r *record, cells textfile.Row, column int) error {
		if x, err := t.Number(cells, column); err == nil && !math.IsNaN(x) {
			if r.Extra == nil {
				r.Extra = map[string]float64{}
			}
			r.Extra[t.Columns[column].Name] = x
		}
		return nil
	}
}

func readStatus(r *record, cells textfile.Row, column int) error {
	r.Status = Status(strings.ToLower(cells.Cells[column]))
	if !slices.Contains([]Status{"", OK, Bound, Noise, Dead}, r.Status) {
		return fmt.Errorf("line %d: the status %q is none of ok, bound, noise and dead", r.line, textfile.Shorten(cells.Cells[column]))
	}
	return nil
}

// leastQ is far below that of any rock, and catches a 1/Q typed in the place of Q.
const leastQ = 0.5

// settle checks a record, and fills in what follows from its cells.
func (r *record) settle() error {
	switch {
	case r.q < leastQ:
		return fmt.Errorf("q is %g, but Q must be %g or more; leave the cell empty for no pick", r.q, leastQ)
	case r.QEff < leastQ:
		return fmt.Errorf("qeff is %g, but Q must be %g or more; leave the cell empty for no pick", r.QEff, leastQ)
	case r.InvQSD < 0:
		return fmt.Errorf("invq_sd is %g, but a standard deviation cannot be negative", r.InvQSD)
	case r.T2 < r.T1:
		return fmt.Errorf("t2 (%g s) is earlier than t1 (%g s)", r.T2, r.T1)
	}
	if r.InvQ = r.invQ; !math.IsNaN(r.q) {
		r.InvQ = 1 / r.q
	}
	if math.IsNaN(r.InvQSD) && r.qLow >= leastQ && 1/r.qLow > r.InvQ {
		r.InvQSD = (1/r.qLow - r.InvQ) / z95
	}
	// A lone time is where an interval Q begins, or what an effective Q reaches down to.
	if math.IsNaN(r.T1) && math.IsNaN(r.T2) {
		if math.IsNaN(r.q) && !math.IsNaN(r.QEff) {
			r.T2 = r.time
		} else {
			r.T1 = r.time
		}
	}
	return nil
}
