package textfile

import (
	"encoding/csv"
	"slices"
	"strings"
)

// blanks stands for the separator that is any run of spaces and tabs.
const blanks = ' '

// line is a line of a table that is not empty.
type line struct {
	number    int
	text      string
	commented bool // text stood behind a comment sign
}

var (
	sepLine     = pattern(`(?i)^"?sep=(.)"?[,;\t ]*$`)
	ruleLine    = pattern("^(```.*|[-=_*+:|,;\"\\s\u00a0]*)$")
	commentSign = pattern(`^\s*(#+|%+|//|!)\s*`)
	errorCell   = pattern(`^#(N/A|[A-Z/0]+[!?])`) // a spreadsheet's, such as #DIV/0!
	openQuote   = pattern(`(^|[,;\t])"[^"]*$`)
)

// contentLines returns the lines that hold something, and the separator if a
// "sep=" line states it.
func contentLines(text string) (lines []line, sep rune) {
	all := strings.Split(text, "\n")
	for i := 0; i < len(all); i++ {
		l := line{number: i + 1, text: all[i]}
		if m := sepLine().FindStringSubmatch(l.text); m != nil {
			sep = []rune(m[1])[0]
			continue
		}
		// A quoted heading may run over a line end, with its unit below its name.
		for strings.Count(l.text, `"`)%2 == 1 && i+1 < len(all) && i < l.number+maxCellLines &&
			openQuote().MatchString(l.text) && strings.Contains(all[i+1], `"`) {
			i++
			l.text += " " + all[i]
		}
		if sign := commentSign().FindString(l.text); sign != "" && !errorCell().MatchString(l.text) {
			l.text, l.commented = l.text[len(sign):], true
		} else if !strings.Contains(l.text, `"`) {
			l.text, _, _ = strings.Cut(l.text, " # ")
		}
		if !ruleLine().MatchString(l.text) {
			lines = append(lines, l)
		}
	}
	return lines, sep
}

// split returns a line's cells, without the empty ones at its end.
func split(text string, sep rune) []string {
	if sep == blanks {
		text = strings.Join(strings.FieldsFunc(text, isBlank), " ")
	}
	cells := strings.Split(text, string(sep))
	if strings.Contains(text, `"`) {
		r := csv.NewReader(strings.NewReader(text))
		r.Comma, r.LazyQuotes, r.TrimLeadingSpace = sep, true, sep != '\t'
		if quoted, err := r.Read(); err == nil {
			cells = quoted
		}
	}
	for i, c := range cells {
		cells[i] = strings.TrimSpace(c)
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func isBlank(r rune) bool { return r == ' ' || r == '\t' }

func countNumbers(cells []string) (n int) {
	for _, c := range cells {
		if isNumber(c) {
			n++
		}
	}
	return n
}

// separator returns the one that cuts the most lines into numbers. Of equals the
// earlier wins, since a comma beside a tab or a semicolon is a decimal comma.
func separator(lines []line) rune {
	const sample = 200
	lines = lines[max(0, len(lines)-sample):] // the end is free of titles
	best, most := ',', 0
	for _, sep := range []rune{'\t', ';', '|', ',', blanks} {
		votes := 0
		for _, l := range lines {
			if cells := split(l.text, sep); len(cells) > 1 && !slices.ContainsFunc(cells, isSeveralNumbers) {
				votes += min(countNumbers(cells), 2)
			}
		}
		if votes > most {
			best, most = sep, votes
		}
	}
	return best
}

func isSeveralNumbers(cell string) bool {
	return countNumbers(strings.FieldsFunc(cell, isBlank)) > 1
}
