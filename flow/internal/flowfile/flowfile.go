// Package flowfile reads the stages and steps of a YAML flow, and fills in its
// variables. It runs nothing.
package flowfile

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"suq/flow/internal/shell"
	"suq/internal/textfile"
	"suq/internal/yamlfile"
)

// A Flow is the content of a flow file.
type Flow struct {
	Stages    []Stage
	Settings  []Setting
	Variables []string // the names that it refers to, in order
}

// A Setting is a top-level key that says how the flow is to be run.
type Setting struct {
	Key, Value string
	Line       int
}

// A Stage is a pipe of steps from one file to another.
type Stage struct {
	Input  string // empty if the first step makes its own traces
	Output string
	Steps  []Step
	Line   int
}

// Parse reads a flow file that may hold the given settings. The values in set replace
// those under vars. Errors begin with the line, where there is one.
func Parse(text string, settings []string, set map[string]string) (*Flow, error) {
	root, err := yamlfile.Parse(text)
	if err != nil {
		if bareVariable.MatchString(text) {
			err = fmt.Errorf(`%w; inside { } or [ ], put quotes around a variable: "${name}"`, err)
		}
		return nil, err
	}
	if root == nil {
		return nil, errors.New("the file is empty; a flow has an input, an output and steps")
	}
	top, err := mapping(root, "a flow", append([]string{"input", "output", "steps", "stages", "vars"}, settings...))
	if err != nil {
		return nil, err
	}
	p := parser{vars: map[string]string{}, used: map[string]bool{}}
	if err := p.define(top["vars"], set); err != nil {
		return nil, err
	}
	var f Flow
	if f.Stages, err = p.stages(root, top); err != nil {
		return nil, err
	}
	for _, key := range settings {
		if node := top[key]; node != nil {
			value, err := p.setting(node, key)
			if err != nil {
				return nil, err
			}
			f.Settings = append(f.Settings, Setting{key, value, node.Line})
		}
	}
	f.Variables = slices.Sorted(maps.Keys(p.used))
	return &f, nil
}

// setting writes a list as the words of a command line.
func (p *parser) setting(node *yaml.Node, key string) (string, error) {
	if node.Kind != yaml.SequenceNode {
		return p.text(node, key)
	}
	words, err := p.items(node, key)
	return shell.Quote(words...), err
}

type parser struct {
	vars   map[string]string
	used   map[string]bool
	filled int // bytes of values
}

func (p *parser) stages(root *yaml.Node, top map[string]*yaml.Node) ([]Stage, error) {
	if top["stages"] == nil {
		stage, err := p.stage(root, top)
		return []Stage{stage}, err
	}
	if top["input"] != nil || top["output"] != nil || top["steps"] != nil {
		return nil, at(top["stages"], "with stages, input, output and steps belong inside each stage")
	}
	nodes, err := list(top["stages"], "stages")
	if err != nil {
		return nil, err
	}
	stages := make([]Stage, len(nodes))
	for i, node := range nodes {
		fields, err := mapping(node, "a stage", []string{"input", "output", "steps"})
		if err != nil {
			return nil, err
		}
		if stages[i], err = p.stage(node, fields); err != nil {
			return nil, err
		}
	}
	return stages, nil
}

func (p *parser) stage(node *yaml.Node, fields map[string]*yaml.Node) (s Stage, err error) {
	s.Line = node.Line
	for _, key := range []string{"steps", "output"} {
		if fields[key] == nil {
			return s, at(node, "%s: is missing", key)
		}
	}
	if fields["input"] != nil {
		if s.Input, err = p.path(fields["input"], "input"); err != nil {
			return s, err
		}
	}
	if s.Output, err = p.path(fields["output"], "output"); err != nil {
		return s, err
	}
	nodes, err := list(fields["steps"], "steps")
	s.Steps = make([]Step, len(nodes))
	for i := 0; i < len(nodes) && err == nil; i++ {
		s.Steps[i], err = p.step(nodes[i])
	}
	return s, err
}

func (p *parser) path(node *yaml.Node, key string) (string, error) {
	path, err := p.text(node, key)
	if err == nil && path == "" {
		err = at(node, "%s: needs the name of a file", key)
	}
	return path, err
}

func at(node *yaml.Node, format string, args ...any) error {
	return fmt.Errorf("line %d: %w", node.Line, fmt.Errorf(format, args...))
}

// mapping returns a mapping's values by their keys in lower case. Only the known keys
// may appear, unless known is nil. A key may replace one that is merged in, but no other.
func mapping(node *yaml.Node, what string, known []string) (map[string]*yaml.Node, error) {
	if node.Kind != yaml.MappingNode {
		return nil, at(node, "%s must be \"key: value\" pairs", what)
	}
	seen := map[string]bool{}
	for pair := range slices.Chunk(node.Content, 2) {
		key := strings.ToLower(pair[0].Value)
		if seen[key] {
			return nil, at(pair[0], "%s is given twice", textfile.Shorten(key))
		}
		seen[key] = true
	}
	fields := map[string]*yaml.Node{}
	for _, e := range yamlfile.Entries(node) {
		key := strings.ToLower(e.Key)
		if known != nil && !slices.Contains(known, key) {
			return nil, fmt.Errorf("line %d: %s has no key %q; it takes %s", e.Line, what, textfile.Shorten(e.Key), strings.Join(known, ", "))
		}
		fields[key] = e.Value
	}
	return fields, nil
}

// mostItems is far more stages, or steps in a stage, than a flow has use for.
const mostItems = 200

func list(node *yaml.Node, key string) ([]*yaml.Node, error) {
	switch n := len(node.Content); {
	case node.Kind != yaml.SequenceNode || n == 0:
		return nil, at(node, "%s: must be a list, each item behind a dash", key)
	case n > mostItems:
		return nil, at(node, "there are %d %s; the limit is %d", n, key, mostItems)
	}
	return node.Content, nil
}
