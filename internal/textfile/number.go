package textfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

var (
	pointNumber  = pattern(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
	commaNumber  = pattern(`^[-+]?\d*,\d+([eE][-+]?\d+)?$`)
	commaGrouped = pattern(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	pointGrouped = pattern(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)

	// typeset undoes a word processor's minus sign, and the separators of
	// thousands that can mean nothing else.
	typeset = strings.NewReplacer("\u2212", "-", "\u00a0", "", "\u202f", "", "\u2009", "", "'", "", "\u2019", "")
)

// reading is a cell's value if the decimal mark is a point, and if it is a comma.
// It is NaN where the cell cannot be read that way.
type reading struct {
	point, comma float64
	grouped      bool // one of the readings has separators of thousands
}

func read(cell string) reading {
	r := reading{point: math.NaN(), comma: math.NaN()}
	// Nearly every cell of a long table is a plain number, for which the patterns are too slow.
	if point := strings.LastIndexByte(cell, '.'); strings.Trim(cell, "0123456789.eE+-") == "" && (point < 0 || len(cell)-point != len(".000")) {
		if r.point = finite(cell); point < 0 {
			r.comma = r.point
		}
		return r
	}
	s := typeset.Replace(width.Narrow.String(cell))
	if pointNumber().MatchString(s) {
		r.point = finite(s)
	} else if commaGrouped().MatchString(s) {
		r.point, r.grouped = finite(strings.ReplaceAll(s, ",", "")), true
	}
	switch {
	case !strings.ContainsAny(s, ".,"):
		r.comma = r.point
	case commaNumber().MatchString(s):
		r.comma = finite(strings.Replace(s, ",", ".", 1))
	case pointGrouped().MatchString(s):
		r.comma, r.grouped = finite(strings.NewReplacer(".", "", ",", ".").Replace(s)), true
	}
	return r
}

func finite(s string) float64 {
	x, err := strconv.ParseFloat(s, 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

func isNumber(cell string) bool {
	r := read(cell)
	return !math.IsNaN(r.point) || !math.IsNaN(r.comma)
}

// notation is what a table's unambiguous numbers show of how it writes them.
type notation struct {
	point, comma bool // the decimal marks seen
	grouped      bool // separators of thousands were seen
}

func (n *notation) observe(cell string) {
	r := read(cell)
	point, comma := !math.IsNaN(r.point), !math.IsNaN(r.comma)
	if point != comma {
		n.point, n.comma, n.grouped = n.point || point, n.comma || comma, n.grouped || r.grouped
	}
}

// parse reads a cell. One like 1,234 or 1.234 has two readings, and is taken only
// if the rest of the table shows which is meant.
func (n notation) parse(cell string) (float64, error) {
	r := read(cell)
	hasComma := strings.Contains(cell, ",")
	switch {
	case math.IsNaN(r.point) && math.IsNaN(r.comma):
		return 0, fmt.Errorf("%q is not a number", Shorten(cell))
	case math.IsNaN(r.point):
		return r.comma, nil
	case math.IsNaN(r.comma), r.point == r.comma:
		return r.point, nil
	case n.comma && !n.point && (hasComma || n.grouped):
		return r.comma, nil
	case !n.comma && (!hasComma || n.grouped):
		return r.point, nil
	}
	return 0, fmt.Errorf("%q could be %g or %g; write numbers with a decimal point and no separator of thousands",
		cell, min(r.point, r.comma), max(r.point, r.comma))
}

// Shorten cuts a piece of a user's file to a length that suits a one-line message.
func Shorten(s string) string {
	const most = 40
	if short := fmt.Sprintf("%.*s", most, s); short != s {
		return short + "..."
	}
	return s
}
