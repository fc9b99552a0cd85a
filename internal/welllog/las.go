package welllog

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

// Limits on a LAS file, far above real use.
const (
	MaxSections = 200
	MaxItems    = 20_000    // lines in a header section, and so curves; images have a few thousand
	MaxDepths   = 2_000_000 // in a section of data; 10 km at 0.5 inch is 800,000
)

// LAS is a file in the Canadian Well Logging Society's Log ASCII Standard, of
// version 1.2, 2.0 or 3.0.
type LAS struct {
	Items []Item    // of the version, well and parameter sections
	Sets  [][]Curve // one for each section of data; the first curve of each is its index
}

// An Item is a line of a header section: NAME.UNIT VALUE : DESCRIPTION.
type Item struct {
	Name                     string // in upper case
	Unit, Value, Description string
}

// A Curve is a column of data.
type Curve struct {
	Item
	Values []float64 // NaN where null
	Fault  error     // the first cell that is neither a number nor null
}

// A section is what stands from one tilde to the next.
type section struct {
	name  string // the first word, in upper case
	uses  string // in version 3, the section that defines its columns
	first int    // the number of its first line
	body  string
}

// ParseLAS reads decoded text. It goes by what the file holds rather than by its
// version and its DLM, which are often wrong.
func ParseLAS(text string) (*LAS, error) {
	if strings.TrimSpace(text) == "" {
		return nil, errors.New("the file is empty")
	}
	sections := splitSections(text)
	if len(sections) == 0 {
		return nil, errors.New("not a LAS file: no line begins with ~")
	}
	if len(sections) > MaxSections {
		return nil, fmt.Errorf("the file has more than the %d sections allowed", MaxSections)
	}
	las := new(LAS)
	noData := errors.New("the file has no data: its ~A section is missing or empty")
	definitions := map[string][]Item{}
	for _, s := range sections {
		kind, of := s.kind()
		if (kind == headerSection || kind == definitionSection) && strings.Count(s.body, "\n") > MaxItems {
			return nil, fmt.Errorf("the section at line %d has more than the %d lines allowed in a header; is the ~A line missing?", s.first-1, MaxItems)
		}
		switch kind {
		case headerSection:
			las.Items = append(las.Items, s.items()...)
		case definitionSection:
			definitions[of] = s.items()
			definitions[s.name] = definitions[of]
		case dataSection:
			columns := definitions[s.uses]
			if columns == nil {
				columns = definitions[of]
			}
			set, err := las.readData(s, columns)
			if err != nil && (of == logs || holdsSonic(columns)) { // cores and tops may be as broken as they like
				return nil, err
			}
			if err != nil {
				noData = err
			} else if len(set[0].Values) > 0 {
				las.Sets = append(las.Sets, set)
			}
		}
	}
	if len(las.Sets) == 0 {
		return nil, noData
	}
	return las, nil
}

func holdsSonic(columns []Item) bool {
	return slices.ContainsFunc(columns, func(c Item) bool { return compressional.rank(c) >= 0 })
}

func splitSections(text string) (sections []section) {
	number, at, start := 0, 0, 0
	for line := range strings.Lines(text) {
		if len(sections) > MaxSections {
			break
		}
		number, at = number+1, at+len(line)
		title, begins := strings.CutPrefix(strings.TrimLeft(line, " \t\""), "~")
		if begins {
			name, uses, _ := strings.Cut(strings.ToUpper(title), "|")
			sections, start = append(sections, section{name: firstWord(name), uses: firstWord(uses), first: number + 1}), at
		} else if len(sections) > 0 {
			sections[len(sections)-1].body = text[start:at]
		}
	}
	return sections
}

func firstWord(s string) string {
	s = strings.TrimSpace(s)
	if i := strings.IndexAny(s, " \t,;"); i >= 0 {
		return s[:i]
	}
	return s
}

type sectionKind int

const (
	otherSection sectionKind = iota
	headerSection
	definitionSection
	dataSection
)

// logs is the subject of the sections that hold the ordinary curves.
const logs = "LOG"

var version3Title = regexp.MustCompile(`^(\w+?)_(DEFINITION|DATA|PARAMETERS?)(_\w+)?(\[\d+\])?$`)

// kind tells what a section holds, and about which subject. Before version 3, the
// first letter alone counts.
func (s section) kind() (kind sectionKind, subject string) {
	if m := version3Title.FindStringSubmatch(s.name); m != nil {
		subject = m[1]
		if subject == "ASCII" || subject == "CURVE" {
			subject = logs
		}
		subject += m[3]
		switch {
		case m[2] == "DEFINITION":
			return definitionSection, subject
		case m[2] == "DATA" && subject != "WELL":
			return dataSection, subject
		}
		return headerSection, subject
	}
	switch {
	case s.name == "":
		return otherSection, ""
	case s.uses != "" && s.name[0] != 'A':
		return dataSection, s.name
	}
	return map[byte]sectionKind{
		'V': headerSection, 'W': headerSection, 'P': headerSection, 'C': definitionSection, 'A': dataSection,
	}[s.name[0]], logs
}

// lines yields the lines that are neither empty nor comments, with their numbers.
func (s section) lines(yield func(int, string) bool) {
	number := s.first - 1
	for line := range strings.Lines(s.body) {
		number++
		if rest := strings.Trim(line, " \t\n,;\u00a0"); rest != "" && rest[0] != '#' {
			if !yield(number, strings.TrimSuffix(line, "\n")) {
				return
			}
		}
	}
}

func (s section) items() (items []Item) {
	for _, line := range s.lines {
		items = append(items, parseItem(strings.TrimSpace(line)))
	}
	return items
}

func parseItem(line string) (item Item) {
	head, description, _ := strings.Cut(line, ":")
	if dot, colon := strings.Index(line, "."), len(head); dot > colon && !strings.ContainsAny(line[:colon+1], " \t") &&
		strings.Contains(line[dot:], ":") { // a repeated name, such as DT:2
		rest, after, _ := strings.Cut(line[dot:], ":")
		head, description = line[:dot]+rest, after
	}
	name, rest, dotted := strings.Cut(head, ".")
	if !dotted {
		name = firstWord(head)
		rest = head[len(name):]
	}
	item.Name, item.Description = strings.ToUpper(strings.TrimSpace(name)), strings.TrimSpace(description)
	item.Unit = rest
	if i := strings.IndexAny(rest, " \t"); i >= 0 {
		item.Unit, item.Value = rest[:i], strings.TrimSpace(rest[i:])
	}
	if _, isNumber := parseNumber(item.Unit); isNumber && item.Value == "" { // NULL.-999.25
		item.Unit, item.Value = "", item.Unit
	}
	return item
}

// item returns the first of the named items that has a number, or NaN.
func (l *LAS) item(names ...string) (value float64, unit string) {
	for _, name := range names {
		for _, item := range l.Items {
			if x, ok := parseNumber(item.Value); ok && item.Name == name && !math.IsNaN(x) {
				return x, item.Unit
			}
		}
	}
	return math.NaN(), ""
}

func (l *LAS) wrapped() bool {
	return slices.ContainsFunc(l.Items, func(item Item) bool {
		return item.Name == "WRAP" && strings.HasPrefix(strings.ToUpper(item.Value+item.Unit), "Y")
	})
}

// names lists the curves, for a message.
func (l *LAS) names() string {
	const most = 30
	var all []string
	for _, set := range l.Sets {
		for _, c := range set {
			all = append(all, fmt.Sprintf("%.20s", c.Name))
		}
	}
	if len(all) > most {
		all = append(all[:most], "...")
	}
	return strings.Join(all, ", ")
}
