package flow

import (
	"fmt"
	"strings"

	"suq/internal/textfile"
)

// A Source is where a parameter's value came from. A higher one beats a lower.
type Source int

// The sources.
const (
	FromDefault Source = iota
	FromConfig
	FromPar
	FromCommandLine
)

// A setting is one key=value, as a user wrote it.
type setting struct {
	key, value string
	source     Source
	where      string // file and line; empty on the command line
}

func (s setting) errorf(format string, args ...any) error {
	where := ""
	if s.where != "" {
		where = " (" + s.where + ")"
	}
	return Usagef("%s=%s%s: %w", textfile.Shorten(s.key), textfile.Shorten(s.value), where, fmt.Errorf(format, args...))
}

// A Declaration describes a parameter, for the self-documentation and for tools.
type Declaration struct {
	Name    string   `json:"name"`
	Type    string   `json:"type"` // number, integer, flag, choice, text, word, infile, outfile, numbers, integers, lists
	Default string   `json:"default,omitempty"`
	Unit    string   `json:"unit,omitempty"`
	Help    string   `json:"help"`
	Choices []string `json:"choices,omitempty"`
	Group   string   `json:"group,omitempty"`
}

// parameter is the part of a Param that does not depend on its type.
type parameter struct {
	Declaration
	settings []setting // those that count
	limit    func(float64) error
	assign   func(text string) error
	typed    any // the Param
}

// A Param is a declared parameter. Its Value is set once the program runs.
type Param[T any] struct {
	Value T
	*parameter
}

// Given reports whether the user set the parameter.
func (p *parameter) Given() bool { return len(p.settings) > 0 }

// Source tells where the value came from.
func (p *parameter) Source() Source {
	if !p.Given() {
		return FromDefault
	}
	return p.settings[0].source
}

// Errorf returns a usage error that names the key, the value and, in a file, the line.
func (p *parameter) Errorf(format string, args ...any) error {
	return p.ErrorAt(len(p.settings)-1, format, args...)
}

// ErrorAt is Errorf for the i-th of the lists that repeat for each place, from 0.
func (p *parameter) ErrorAt(i int, format string, args ...any) error {
	if i < 0 || i >= len(p.settings) {
		return setting{key: p.Name, value: p.Declaration.Default}.errorf(format, args...)
	}
	return p.settings[i].errorf(format, args...)
}

// Unit names the unit in the self-documentation.
func (p *Param[T]) Unit(unit string) *Param[T] {
	p.Declaration.Unit = unit
	return p
}

// Default replaces the default that the self-documentation shows. Empty text shows none.
func (p *Param[T]) Default(text string) *Param[T] {
	p.Declaration.Default = text
	return p
}

// Range refuses numbers outside low to high. Infinity is taken only if a limit is infinite.
func (p *Param[T]) Range(low, high float64) *Param[T] {
	return p.Limit(func(v float64) error {
		switch {
		case v < low:
			return fmt.Errorf("must be at least %s", formatNumber(low))
		case v > high:
			return fmt.Errorf("must be at most %s", formatNumber(high))
		}
		return nil
	})
}

// Positive refuses numbers that are not finite and above zero.
func (p *Param[T]) Positive() *Param[T] {
	return p.Limit(func(v float64) error {
		if v <= 0 {
			return fmt.Errorf("must be above 0")
		}
		return finite(v)
	})
}

// Limit sets the test that each given number must pass, in place of being finite.
func (p *Param[T]) Limit(test func(float64) error) *Param[T] {
	p.limit = test
	return p
}

// declare adds a parameter. Declaring a name again returns the first declaration, so
// that parts of a program can share one.
func declare[T any](p *Program, name, typ string, value T, shown, help string, parse func(*Param[T], string) (T, error)) *Param[T] {
	name = strings.ToLower(name)
	if old := p.find(name); old != nil {
		return old.typed.(*Param[T])
	}
	param := &Param[T]{value, &parameter{limit: finite}}
	param.Declaration = Declaration{Name: name, Type: typ, Default: shown, Help: help, Group: p.group}
	param.typed = param
	param.assign = func(text string) (err error) {
		param.Value, err = parse(param, text)
		return err
	}
	p.params = append(p.params, param.parameter)
	return param
}

func (p *Program) find(name string) *parameter {
	for _, param := range p.params {
		if param.Name == name {
			return param
		}
	}
	return nil
}
