// Package yamlfile reads the YAML of configurations and flows as a tree of text, so
// that a value is parsed once, by the parameter that takes it.
package yamlfile

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"gopkg.in/yaml.v3"
)

// Limits on a file. Velocity functions at a few thousand places fit several times over.
const (
	MaxSize  = 2 << 20 // bytes
	MaxDepth = 32
	MaxNodes = 2_000_000 // with every alias written out
)

// Parse returns the root of decoded text, or nil if it is empty. Aliases are
// replaced by what they stand for.
func Parse(text string) (*yaml.Node, error) {
	if len(text) > MaxSize {
		return nil, fmt.Errorf("the YAML is larger than the limit of %d MB", MaxSize>>20)
	}
	var root *yaml.Node
	for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			if root == nil {
				return nil, nil
			}
			budget := MaxNodes
			return root, resolve(root, 0, &budget)
		case err != nil:
			return nil, explain(err, text)
		case len(document.Content) == 0 || Null(document.Content[0]):
		case root != nil:
			return nil, fmt.Errorf("line %d: a second YAML document; keep one to a file", document.Line)
		default:
			root = document.Content[0]
		}
	}
}

func explain(err error, text string) error {
	message := "not valid YAML: " + strings.TrimPrefix(err.Error(), "yaml: ")
	switch {
	case strings.Contains(text, "\n\t"):
		message += "; YAML is indented with blanks, not tabs"
	case strings.Contains(text, "\u00a0"):
		message += "; the file has no-break spaces, as text copied from a web page does"
	case strings.HasPrefix(text, "```"):
		message += "; remove the ``` lines around it"
	}
	return errors.New(message)
}

func resolve(n *yaml.Node, depth int, budget *int) error {
	if *budget -= 1 + len(n.Value)/16; *budget < 0 {
		return fmt.Errorf("line %d: aliases expand past the limit of %d values", n.Line, MaxNodes)
	}
	if depth > MaxDepth {
		return fmt.Errorf("line %d: nested deeper than the limit of %d levels", n.Line, MaxDepth)
	}
	for i, child := range n.Content {
		if child.Kind == yaml.AliasNode {
			n.Content[i] = child.Alias
		}
		if err := resolve(n.Content[i], depth+1, budget); err != nil {
			return err
		}
	}
	return nil
}

// Null reports whether a node holds nothing.
func Null(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Tag == "!!null" }

// An Entry is a key of a mapping, with its value.
type Entry struct {
	Key   string
	Line  int
	Value *yaml.Node
}

// Entries lists a mapping in order. What "<<" merges in comes first, so that the last
// entry of a key is the one that counts.
func Entries(mapping *yaml.Node) []Entry {
	var merged, own []Entry
	for i := 0; i+1 < len(mapping.Content); i += 2 {
		key, value := mapping.Content[i], mapping.Content[i+1]
		switch {
		case key.Tag == "!!merge" && value.Kind == yaml.MappingNode:
			merged = append(merged, Entries(value)...)
		case key.Tag == "!!merge" && value.Kind == yaml.SequenceNode:
			for k := len(value.Content) - 1; k >= 0; k-- {
				merged = append(merged, Entries(value.Content[k])...)
			}
		default:
			own = append(own, Entry{key.Value, key.Line, value})
		}
	}
	return append(merged, own...)
}

// Values writes a node as it would follow "key=": one text for a scalar or a list,
// and one for each list of a nested list.
func Values(n *yaml.Node) ([]string, error) {
	switch {
	case Null(n) || n.Kind == yaml.SequenceNode && len(n.Content) == 0:
		return nil, errors.New("has no value")
	case n.Kind == yaml.ScalarNode:
		return []string{n.Value}, nil
	case n.Kind != yaml.SequenceNode:
		return nil, errors.New("must be a value or a list")
	}
	var items []string
	nested := false
	for _, item := range n.Content {
		values, err := Values(item)
		if err != nil {
			return nil, err
		}
		if len(values) > 1 {
			return nil, errors.New("has lists nested too deep")
		}
		items = append(items, values[0])
		nested = nested || item.Kind == yaml.SequenceNode || strings.Contains(item.Value, ",")
	}
	if nested {
		return items, nil
	}
	return []string{strings.Join(items, ",")}, nil
}
