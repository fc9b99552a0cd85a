package welllog

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"suq/internal/textfile"
)

const standardNull = -999.25

// usualNulls count as null whatever the header says, since spliced files mix them.
var usualNulls = []float64{standardNull, -999, -9999, -9999.25, -99999}

var nullWords = []string{"", "-", "NAN", "NULL", "NA", "N/A", "#N/A", "NONE", "1.#INF", "-1.#INF", "1.#IND", "-1.#IND", "1.#QNAN"}

// isNullWord also knows the stars that Fortran prints for a number that does not fit.
func isNullWord(cell string) bool {
	return slices.Contains(nullWords, strings.ToUpper(strings.Trim(cell, "*")))
}

// readData reads a section of data, in which a record takes one line or several.
func (l *LAS) readData(s section, columns []Item) ([]Curve, error) {
	if len(columns) == 0 {
		return nil, fmt.Errorf("line %d: data begin before a ~Curve section has named them", s.first-1)
	}
	curves := make([]Curve, len(columns))
	for i, item := range columns {
		curves[i].Item = item
	}
	null, _ := l.item("NULL")
	delimiter, wrapped := s.delimiter(len(curves)), l.wrapped()
	var cells []string
	var whole string // the first line that had all its values apart
	filled, last, loneDepth := 0, 0, false
	for number, line := range s.lines {
		cells = splitCells(cells[:0], line, delimiter)
		for filled+len(cells) > len(curves) && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		if !wrapped && len(cells) < len(curves) {
			if fixed := cutLike(line, whole); len(fixed) == len(curves) {
				cells = fixed
			}
		}
		if last == 0 {
			if strings.EqualFold(cells[0], curves[0].Name) { // the names, repeated above the columns
				continue
			}
			loneDepth = len(cells) == 1 // the mark of wrapping
			wrapped = wrapped || loneDepth
		}
		if whole == "" && delimiter == blanks && len(strings.Fields(line)) == len(curves) {
			whole = line
		}
		if loneDepth && filled == 0 && len(cells) > 1 {
			return nil, fmt.Errorf("line %d should hold a depth alone; a value is missing or extra above it", number)
		}
		if filled+len(cells) > len(curves) || !wrapped && len(cells) < len(curves) {
			return nil, fmt.Errorf("line %d: a depth has %d values, but the file names %d curves", number, filled+len(cells), len(curves))
		}
		if len(curves[0].Values) > MaxDepths {
			return nil, fmt.Errorf("the log has more than the %d depths allowed", MaxDepths)
		}
		for i, cell := range cells {
			curves[filled+i].add(cell, null, number)
		}
		filled, last = (filled+len(cells))%len(curves), number
	}
	if filled != 0 {
		return nil, fmt.Errorf("line %d: the data end after %d of the last depth's %d values", last, filled, len(curves))
	}
	return curves, nil
}

func (c *Curve) add(cell string, null float64, line int) {
	x, ok := parseNumber(cell)
	if !ok && c.Fault == nil && !isNullWord(cell) {
		c.Fault = fmt.Errorf("line %d, curve %s: %q is not a number", line, textfile.Shorten(c.Name), textfile.Shorten(cell))
	}
	if x == null || x < 0 && slices.Contains(usualNulls, x) {
		x = math.NaN()
	}
	c.Values = append(c.Values, x)
}

// parseNumber takes a decimal point or comma. What is not finite becomes NaN.
func parseNumber(s string) (float64, bool) {
	x, err := strconv.ParseFloat(s, 64)
	if err != nil {
		x, err = strconv.ParseFloat(respell.Replace(s), 64)
	}
	if err != nil || math.IsInf(x, 0) {
		return math.NaN(), err == nil
	}
	return x, true
}

var respell = strings.NewReplacer(",", ".", "\u2212", "-", "D", "E") // D is Fortran's exponent

// blanks stands for the delimiter that is any run of spaces and tabs.
const blanks = ' '

// delimiter returns the one that cuts the most lines into n cells, or failing that,
// as in wrapped data, into the most numbers.
func (s section) delimiter(n int) byte {
	const sample, whole = 50, 1 << 20
	best, most := byte(blanks), 0
	for _, d := range []byte{';', '\t', blanks, ','} { // the comma is last, as it may be decimal
		score, seen := 0, 0
		for _, line := range s.lines {
			cells := splitCells(nil, line, d)
			if len(cells) == n {
				score += whole
			}
			for _, cell := range cells[:min(n, len(cells))] {
				if _, ok := parseNumber(cell); ok && (d != blanks || !strings.HasSuffix(cell, ",")) {
					score++
				}
			}
			if seen++; seen == sample {
				break
			}
		}
		if score > most {
			best, most = d, score
		}
	}
	return best
}

// splitCells appends at least one cell. Quotes protect a delimiter. Between blanks,
// a minus sign after a digit begins a number that has filled its column.
func splitCells(cells []string, line string, delimiter byte) []string {
	start, quoted := 0, false
	cut := func(end int) {
		if cell := line[start:end]; delimiter != blanks || cell != "" {
			cells = append(cells, strings.Trim(cell, " \t\"\u00a0"))
		}
	}
	for i := 0; i < len(line) && len(cells) <= MaxItems; i++ {
		switch c := line[i]; {
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == delimiter || delimiter == blanks && c == '\t':
			cut(i)
			start = i + 1
		case c == '-' && delimiter == blanks && endsInDecimals(line[start:i]):
			cut(i)
			start = i
		}
	}
	cut(len(line))
	return cells
}

// cutLike cuts a line in which values have run together, or one is left blank, at the
// columns where those of a whole line end. It returns nil unless the two line up.
func cutLike(line, whole string) (cells []string) {
	line, whole = strings.TrimRight(line, " "), strings.TrimRight(whole, " ")
	if len(line) != len(whole) {
		return nil
	}
	start := 0
	for end := 1; end <= len(whole); end++ {
		if whole[end-1] != ' ' && (end == len(whole) || whole[end] == ' ') {
			cell := strings.TrimLeft(line[start:end], " ")
			if strings.Contains(cell, " ") {
				return nil
			}
			cells, start = append(cells, cell), end
		}
	}
	return cells
}

// endsInDecimals tells 2.50 from the start of a date or of an exponent.
func endsInDecimals(s string) bool {
	const longest = 30
	s = s[max(0, len(s)-longest):]
	rest := strings.TrimRight(s, "0123456789")
	return rest != s && strings.HasSuffix(rest, ".")
}
