package flowfile

import (
	"maps"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"
	"gopkg.in/yaml.v3"

	"suq/internal/yamlfile"
	"suq/sutrace"
)

// A Step is a program that describes itself, or else a shell command.
type Step struct {
	Line int

	Program string
	Words   []string // its key=value words

	Run   string   // the command, for a shell
	Env   []string // NAME=value, for the variables that Run refers to
	Cut   string   // "trace", a header word, or empty to run whole
	Keeps bool     // it writes one trace for each it reads, with the same header
	Reads []string // files, beside stdin, that its output depends on
}

func (p *parser) step(node *yaml.Node) (Step, error) {
	if node.Kind == yaml.ScalarNode {
		return Step{}, at(node, `a step is "program: {key: value}" or "run: command"`)
	}
	fields, err := mapping(node, "a step", nil)
	if err != nil {
		return Step{}, err
	}
	if fields["run"] != nil {
		return p.shellStep(node)
	}
	names := slices.Sorted(maps.Keys(fields))
	if len(names) != 1 {
		return Step{}, at(node, "a step names one program, with its parameters indented below it, or has run:; this has %q", names)
	}
	words, err := p.words(fields[names[0]], names[0])
	return Step{Line: node.Line, Program: programName(node, names[0]), Words: words}, err
}

// programName keeps the letter case of a path.
func programName(node *yaml.Node, lower string) string {
	if written := node.Content[0].Value; strings.Contains(written, "/") {
		return written
	}
	return lower
}

// words turns a program's parameters into its command line.
func (p *parser) words(node *yaml.Node, program string) (words []string, err error) {
	if yamlfile.Null(node) {
		return nil, nil
	}
	if node.Kind == yaml.ScalarNode {
		if words, err = shellquote.Split(node.Value); err != nil {
			return nil, at(node, "%s: %w", program, err)
		}
		for i := 0; i < len(words) && err == nil; i++ {
			words[i], err = p.expand(words[i], node)
		}
		return words, err
	}
	fields, err := mapping(node, "the parameters of "+program, nil)
	if err != nil {
		return nil, err
	}
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		values, err := p.values(fields[key], key)
		if err != nil {
			return nil, err
		}
		for _, value := range values {
			words = append(words, key+"="+value)
		}
	}
	return words, nil
}

func (p *parser) shellStep(node *yaml.Node) (s Step, err error) {
	fields, err := mapping(node, "a run: step", []string{"run", "cut", "keeps", "reads"})
	if err != nil {
		return s, err
	}
	s.Line = node.Line
	run := fields["run"]
	if run.Kind != yaml.ScalarNode || yamlfile.Null(run) || strings.TrimSpace(run.Value) == "" {
		return s, at(run, "run: needs a shell command; put it in quotes if it starts with { or [")
	}
	if s.Run, s.Env, err = p.expandCommand(strings.TrimSpace(run.Value), run); err != nil {
		return s, err
	}
	if keeps := fields["keeps"]; keeps != nil {
		if s.Keeps = strings.EqualFold(keeps.Value, "headers"); !s.Keeps {
			return s, at(keeps, `keeps: can only be "headers"`)
		}
	}
	if reads := fields["reads"]; reads != nil {
		if s.Reads, err = p.items(reads, "reads"); err != nil {
			return s, err
		}
	}
	if cut := fields["cut"]; cut != nil {
		s.Cut, err = p.cut(cut)
	}
	return s, err
}

func (p *parser) cut(node *yaml.Node) (string, error) {
	cut, err := p.text(node, "cut")
	cut = strings.ToLower(cut)
	if _, isWord := sutrace.Lookup(cut); err == nil && !isWord && cut != "trace" {
		err = at(node, "cut: %q is neither trace nor a header word such as cdp, fldr or iline", cut)
	}
	return cut, err
}
