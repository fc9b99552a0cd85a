package welllog

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"suq/internal/textfile"
)

// The headings of check shots and surveys, in lower case with only their letters.
// Of each list, the first pattern that a column matches counts.
var (
	measuredColumn = patterns(`^(md|measured|ahd|alonghole)|depthmd`, `^(depth|dept|dep|z)(kb|rkb|rt|brt|df|belowkb)?(m|ft|feet)?$`)
	verticalColumn = patterns(`tvd|^(true)?vert(ical)?depth`, `^(depth|z).*(ss|subsea|msl|srd|datum|sealevel)|^subsea`)
	timeColumn     = patterns(
		`^(vert|corr).*(time|owt|twt)|(time|owt|twt).*(vert|corrected|corr$|srd)`,
		`^(owt|oneway)`, `^(twt|twoway)`, `^(travel|transit|checkshot|way)?time|^(t|tt)(s|ms)?$|^first(break|arrival)`)
	inclinationColumn = patterns(`^(inc|dev)`)
)

func patterns(texts ...string) (all []*regexp.Regexp) {
	for _, text := range texts {
		all = append(all, regexp.MustCompile(text))
	}
	return all
}

func letters(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) {
			return r
		}
		return -1
	}, s)
}

// A sheet is a table of depths and what was measured at them.
type sheet struct{ *textfile.Table }

func parseSheet(text string) (sheet, error) {
	all := slices.Concat(measuredColumn, verticalColumn, timeColumn, inclinationColumn)
	t, err := textfile.ParseTable(text, func(name string) bool {
		return slices.ContainsFunc(all, func(p *regexp.Regexp) bool { return p.MatchString(letters(name)) })
	})
	return sheet{t}, err
}

func (t sheet) find(list []*regexp.Regexp) int {
	for _, p := range list {
		if i := slices.IndexFunc(t.Columns, func(c textfile.Column) bool { return p.MatchString(letters(c.Name)) }); i >= 0 {
			return i
		}
	}
	return -1
}

// words returns all that the header says of a column, in lower case.
func (t sheet) words(column int) string {
	return strings.ToLower(t.Columns[column].Heading) + " " + t.Columns[column].Unit
}

// unit returns the size of the last of the units among a column's words, or zero.
func (t sheet) unit(column int, units map[string]float64) (size float64) {
	for _, word := range strings.FieldsFunc(t.words(column), func(r rune) bool { return !unicode.IsLetter(r) }) {
		if x := units[plainUnit(word)]; x > 0 {
			size = x
		}
	}
	return size
}

func (t sheet) length(column int) float64 { return t.unit(column, lengths) }

// numbers returns the given columns, with NaN for empty cells and nulls.
func (t sheet) numbers(columns ...int) ([][]float64, error) {
	all := make([][]float64, len(columns))
	for _, row := range t.Rows {
		for k, column := range columns {
			x, err := t.Number(row, column)
			if err != nil && !isNullWord(row.Cells[column]) {
				return nil, err
			}
			if err != nil || x == standardNull {
				x = math.NaN()
			}
			all[k] = append(all[k], x)
		}
	}
	return all, nil
}
