package flow

import (
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"suq/internal/textfile"
)

// parse gathers the settings of every source, and assigns those that count.
func (p *Program) parse(args []string) error {
	var settings []setting
	for _, arg := range args {
		key, value, ok := strings.Cut(arg, "=")
		if !ok || key == "" {
			return Usagef("%q is not key=value; traces come on stdin, and --help lists the parameters", textfile.Shorten(arg))
		}
		settings = append(settings, setting{key: strings.ToLower(key), value: value, source: FromCommandLine})
	}
	settings, err := p.include(settings, "par", parseParFile)
	if err != nil {
		return err
	}
	if p.Variable == nil {
		if settings, err = p.include(settings, "config", p.parseConfig); err != nil {
			return err
		}
	}
	for _, s := range settings {
		if err := p.file(s); err != nil {
			return err
		}
	}
	for _, param := range p.params {
		for _, s := range param.settings {
			if err := param.assign(s.value); err != nil {
				return s.errorf("%w", err)
			}
		}
	}
	return nil
}

// include puts the settings of the files that key names before the others, so that
// they count for less.
func (p *Program) include(settings []setting, key string, parse func(name, text string) ([]setting, error)) ([]setting, error) {
	var included []setting
	for _, s := range settings {
		if s.key != key {
			continue
		}
		if s.value == "" {
			return nil, s.errorf("needs the name of a file")
		}
		text, err := textfile.Read(s.value)
		if err != nil {
			return nil, Usagef("%s=%w", key, err)
		}
		more, err := parse(s.value, text)
		if err != nil {
			return nil, Usagef("%w", err)
		}
		for _, m := range more {
			if m.key == key || m.key == "par" {
				return nil, m.errorf("this file cannot name another; give it on the command line")
			}
		}
		included, p.included = append(included, more...), append(p.included, s.value)
	}
	return append(included, settings...), nil
}

// file hands a setting to its parameter. Settings come in rising order of source.
func (p *Program) file(s setting) error {
	param := p.find(s.key)
	switch {
	case param != nil && param.Type == repeated && param.Source() == s.source:
		param.settings = append(param.settings, s)
	case param != nil:
		param.settings = []setting{s}
	case slices.Contains(p.ignored, s.key):
	case p.Variable != nil:
		p.Variable(s.key, s.value)
	default:
		return p.unknown(s)
	}
	return nil
}

func (p *Program) unknown(s setting) error {
	names := make([]string, len(p.params))
	for i, param := range p.params {
		names[i] = param.Name
	}
	if near := Nearest(s.key, names); near != "" {
		return s.errorf("unknown parameter; did you mean %s?", near)
	}
	return s.errorf("unknown parameter; --help lists them")
}

// Nearest returns the name that a mistyped word most likely stands for, or "" if none is close.
func Nearest(word string, names []string) string {
	word = strings.ToLower(strings.TrimLeft(textfile.Shorten(word), "-"))
	best, least := "", max(2, len(word)/2)+1
	for _, name := range names {
		if d := distance(word, name); d < least {
			best, least = name, d
		}
	}
	return best
}

// distance counts edits, and two letters that changed places as one.
func distance(a, b string) int {
	for i := 0; i+1 < len(a) && len(a) == len(b); i++ {
		if a != b && a[:i]+a[i+1:i+2]+a[i:i+1]+a[i+2:] == b {
			return 1
		}
	}
	return levenshtein.ComputeDistance(a, b)
}

// Words returns the parameters that the user gave, as key=value, in the order of
// their declaration. What par= and config= hold stands in their place.
func (p *Program) Words() []string {
	var words []string
	for _, param := range p.params {
		if param.Name == "par" || param.Name == "config" && p.Variable == nil {
			continue
		}
		for _, s := range param.settings {
			words = append(words, s.key+"="+s.value)
		}
	}
	return words
}
