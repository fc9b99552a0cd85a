package textfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Limits on a table, far above what picks or check shots need.
const (
	MaxLines     = 2_000_000
	MaxColumns   = 1000
	maxCellLines = 3
	maxPreamble  = 1000 // lines in which the header is looked for
)

// Table is a table of text cells below a header.
type Table struct {
	Title   []string // the lines above the header
	Columns []Column // with empty names if the table has no header
	Rows    []Row

	notation notation
}

// Column is a heading, taken apart: "TVD SS (m)" has the name "tvdss" and the unit "m".
type Column struct {
	Heading string // as written
	Name    string // in lower case, without unit, blanks or points
	Unit    string // in lower case, from brackets or from a row of units
}

// Row is a line of data. It has a cell, perhaps empty, for each column.
type Row struct {
	Line  int // counted from 1
	Cells []string
}

// ParseTable reads decoded text as a table. Commas, semicolons, tabs, bars or
// blanks separate the cells. The header is the line with the most names that the
// caller knows; failing that, the line above the first numbers, if there is one.
// Empty rows, rules and comments are skipped, and groups of columns that repeat
// side by side become rows. A table with no data is an error.
func ParseTable(text string, known func(name string) bool) (*Table, error) {
	if strings.Count(text, "\n") > MaxLines {
		return nil, fmt.Errorf("the table has more than the %d lines allowed", MaxLines)
	}
	lines, sep := contentLines(text)
	if len(lines) == 0 {
		return nil, errors.New("the file is empty")
	}
	for _, l := range lines {
		if len(l.text) > 100*MaxColumns {
			return nil, fmt.Errorf("line %d is too long for a row of a table", l.number)
		}
	}
	uncommentIfAll(lines)
	if sep == 0 {
		sep = separator(slices.DeleteFunc(slices.Clone(lines), func(l line) bool { return l.commented }))
	}
	t := new(Table)
	body := t.readHeader(lines, sep, known)
	if len(t.Columns) > MaxColumns {
		return nil, fmt.Errorf("the table has more than the %d columns allowed", MaxColumns)
	}
	if err := t.readRows(body, sep); err != nil {
		return nil, err
	}
	if len(t.Rows) == 0 {
		return nil, errors.New("the table has no rows of numbers")
	}
	// Spreadsheets separate with semicolons where the comma is the decimal mark.
	t.notation.comma = t.notation.comma || sep == ';' && !t.notation.point
	return t, nil
}

// Find returns the index of the column that has the first of names, or -1.
func (t *Table) Find(names ...string) int {
	for _, name := range names {
		if i := slices.IndexFunc(t.Columns, func(c Column) bool { return c.Name == name }); i >= 0 {
			return i
		}
	}
	return -1
}

// Headings lists the headings, for a message.
func (t *Table) Headings() string {
	var all []string
	for _, c := range t.Columns {
		all = append(all, Shorten(c.Heading))
	}
	return strings.Join(all, ", ")
}

// Number returns the finite number in a cell, or NaN if the cell is empty or the
// column is -1. Its error names the line and the column.
func (t *Table) Number(r Row, column int) (float64, error) {
	if column < 0 || r.Cells[column] == "" {
		return math.NaN(), nil
	}
	x, err := t.notation.parse(r.Cells[column])
	if err != nil {
		name := Shorten(t.Columns[column].Heading)
		if name == "" {
			name = fmt.Sprint(column + 1)
		}
		return 0, fmt.Errorf("line %d, column %s: %w", r.Line, name, err)
	}
	return x, nil
}

// uncommentIfAll serves files that keep every line behind a comment sign.
func uncommentIfAll(lines []line) {
	if !slices.ContainsFunc(lines, func(l line) bool { return !l.commented }) {
		for i := range lines {
			lines[i].commented = false
		}
	}
}

// readHeader fills in the title and the columns, and returns the lines below them.
func (t *Table) readHeader(lines []line, sep rune, known func(string) bool) []line {
	at, first := findHeader(lines, sep, known)
	if at < 0 {
		for _, l := range lines[:first] {
			t.Title = append(t.Title, l.text)
		}
		if first < len(lines) {
			t.Columns = make([]Column, len(split(lines[first].text, sep)))
		}
		return lines[first:]
	}
	for _, l := range lines[:at] {
		t.Title = append(t.Title, l.text)
	}
	t.Columns = headings(lines[at].text, sep)
	body := lines[at+1:]
	if len(body) > 1 && t.readUnits(split(body[0].text, sep), body[0].commented) {
		body = body[1:]
	}
	return body
}

// findHeader returns the index of the header, or -1 and that of the first data.
func findHeader(lines []line, sep rune, known func(string) bool) (header, first int) {
	header, first = -1, len(lines)
	most, closed := 0, false
	for i, l := range lines[:min(len(lines), maxPreamble)] {
		cells := split(l.text, sep)
		if n := countNumbers(cells); n > 0 {
			if !l.commented && 2*n > len(cells) {
				first, closed = min(first, i), header >= 0
			}
			continue
		}
		score := 0
		for _, c := range headings(l.text, sep) {
			if known(c.Name) {
				score++
			}
		}
		if score > 0 && !l.commented {
			score += MaxColumns // a comment is the header only if nothing else is
		}
		if score > most || score > 0 && score == most && !closed {
			header, most, closed = i, score, false
		}
	}
	if header < 0 && first > 0 && first < len(lines) &&
		len(headings(lines[first-1].text, sep)) == len(split(lines[first].text, sep)) {
		header = first - 1
	}
	return header, first
}

var (
	bracketed = pattern(`[(\[]([^)\]]*)[)\]]`)
	unitWord  = pattern(`^[(\[]?[^\d]{0,12}$`)
)

func headings(text string, sep rune) []Column {
	cells := split(text, sep)
	if len(cells) == 1 && sep == '\t' { // typed with spaces above pasted numbers
		cells, sep = split(text, blanks), blanks
	}
	var columns []Column
	for _, cell := range cells {
		if n := len(columns); sep == blanks && n > 0 && strings.IndexAny(cell, "([") == 0 {
			cell, columns = columns[n-1].Heading+" "+cell, columns[:n-1]
		}
		c, lower := Column{Heading: cell}, strings.ToLower(cell)
		if m := bracketed().FindStringSubmatch(lower); m != nil {
			c.Unit = strings.TrimSpace(m[1])
		}
		c.Name = strings.ReplaceAll(strings.Join(strings.Fields(bracketed().ReplaceAllString(lower, "")), ""), ".", "")
		columns = append(columns, c)
	}
	return columns
}

// readUnits takes cells as a row of units, if that is what they are.
func (t *Table) readUnits(cells []string, commented bool) bool {
	if len(cells) > len(t.Columns) || commented && len(cells) < len(t.Columns) ||
		slices.ContainsFunc(cells, func(c string) bool { return !unitWord().MatchString(c) }) {
		return false
	}
	for i, c := range cells {
		if c != "" {
			t.Columns[i].Unit = strings.ToLower(strings.Trim(c, "()[] "))
		}
	}
	return true
}

func (t *Table) readRows(body []line, sep rune) error {
	width, group := len(t.Columns), period(t.Columns)
	for _, l := range body {
		cells := split(l.text, sep)
		if l.commented || len(cells) == 0 || t.isHeader(cells) {
			continue
		}
		// Between blanks an empty cell cannot be seen, so a short row is in doubt.
		if len(cells) > width || sep == blanks && len(cells)%group != 0 {
			return fmt.Errorf("line %d has %d cells where the table has %d columns%s",
				l.number, len(cells), width, widthAdvice(sep))
		}
		for part := range slices.Chunk(cells, group) {
			row := Row{Line: l.number, Cells: make([]string, group)}
			for i, c := range part {
				row.Cells[i] = c
				t.notation.observe(c)
			}
			t.Rows = append(t.Rows, row)
		}
	}
	t.Columns = t.Columns[:group]
	return nil
}

func widthAdvice(sep rune) string {
	switch sep {
	case ',':
		return "; if its commas are decimal commas, separate the cells with semicolons"
	case blanks:
		return "; if a cell is empty or a heading has two words, separate the cells with commas"
	}
	return ""
}

// isHeader recognises the header where it comes again, as in files joined by cat.
func (t *Table) isHeader(cells []string) bool {
	return slices.EqualFunc(cells, t.Columns, func(cell string, c Column) bool { return cell == c.Heading })
}

// period is the number of columns after which the headings repeat.
func period(columns []Column) int {
	n := len(columns)
	for p := 2; p <= n/2; p++ {
		if n%p == 0 && columns[0].Name != columns[1].Name && slices.Equal(columns[p:], columns[:n-p]) {
			return p
		}
	}
	return n
}
