package flowfile

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"suq/flow/internal/shell"
	"suq/internal/yamlfile"
)

var (
	reference    = regexp.MustCompile(`\$\{([A-Za-z_]\w*)\}`)
	bareVariable = regexp.MustCompile(`[:-] +[{[][^"'\n]*\$\{`) // which YAML does not take
	validName    = regexp.MustCompile(`^[a-z_]\w*$`)
)

// mostFilled limits the bytes that variables put into a flow, so that they cannot
// multiply a small file into a vast one.
const mostFilled = 16 << 20

func (p *parser) define(node *yaml.Node, set map[string]string) error {
	defer maps.Copy(p.vars, set)
	if node == nil || yamlfile.Null(node) {
		return nil
	}
	fields, err := mapping(node, "vars", nil)
	if err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		value := fields[name]
		values, err := yamlfile.Values(value)
		switch {
		case !validName.MatchString(name):
			return at(value, "the name of a variable is letters, digits and _, not %q", name)
		case yamlfile.Null(value): // declared, for the command line to set
		case err != nil || len(values) > 1:
			return at(value, "%s: must be a value or one list", name)
		case reference.MatchString(values[0]):
			return at(value, "the value of %s refers to a variable; write that where %s is used", name, name)
		default:
			p.vars[name] = values[0]
		}
	}
	return nil
}

// values is [yamlfile.Values] with the variables filled in.
func (p *parser) values(node *yaml.Node, key string) ([]string, error) {
	values, err := yamlfile.Values(node)
	if err != nil {
		return nil, at(node, "%s: %w", key, err)
	}
	for i := 0; i < len(values) && err == nil; i++ {
		values[i], err = p.expand(values[i], node)
	}
	return values, err
}

func (p *parser) text(node *yaml.Node, key string) (string, error) {
	if node.Kind != yaml.ScalarNode {
		return "", at(node, "%s: takes one value; put it in quotes if it starts with { or [", key)
	}
	values, err := p.values(node, key)
	return strings.Join(values, ""), err
}

// items returns the texts of a list, or a lone text.
func (p *parser) items(node *yaml.Node, key string) (items []string, err error) {
	nodes := []*yaml.Node{node}
	if node.Kind == yaml.SequenceNode {
		nodes = node.Content
	}
	items = make([]string, len(nodes))
	for i := 0; i < len(nodes) && err == nil; i++ {
		items[i], err = p.text(nodes[i], key)
	}
	return items, err
}

func (p *parser) expand(text string, node *yaml.Node) (string, error) {
	return p.replace(text, node, func(_, _, value string) string { return value })
}

// replace puts what fill returns in the place of each variable. Fill is also given
// the text since the variable before.
func (p *parser) replace(text string, node *yaml.Node, fill func(before, name, value string) string) (string, error) {
	var out strings.Builder
	done := 0
	for _, match := range reference.FindAllStringSubmatchIndex(text, -1) {
		written, before := text[match[2]:match[3]], text[done:match[0]]
		name := strings.ToLower(written)
		value, ok := p.vars[name]
		if !ok {
			return "", at(node, "${%[1]s} has no value; give %[1]s= on the command line or under vars: (a shell's variable is $%[1]s)", written)
		}
		p.used[name] = true
		out.WriteString(before + fill(before, name, value))
		done = match[1]
		if p.filled += len(value); p.filled > mostFilled {
			return "", at(node, "the variables expand past the limit of %d MB", mostFilled>>20)
		}
	}
	return out.String() + text[done:], nil
}

// expandCommand fills in a shell command. A value that is more than plain letters
// reaches the shell through the environment, so that it is never read as code.
func (p *parser) expandCommand(command string, node *yaml.Node) (expanded string, env []string, err error) {
	var quote rune
	expanded, err = p.replace(command, node, func(before, name, value string) string {
		quote = openQuote(quote, before)
		if shell.Plain(value) {
			return value
		}
		name = "suq_" + name
		if !slices.Contains(env, name+"="+value) {
			env = append(env, name+"="+value)
		}
		switch quote {
		case '"':
			return "${" + name + "}"
		case '\'':
			return `'"${` + name + `}"'`
		}
		return `"${` + name + `}"`
	})
	return expanded, env, err
}

// openQuote returns the quote mark that is open after text, given the one before it.
// A comment counts as a quote that the end of the line closes.
func openQuote(quote rune, text string) rune {
	escaped, last := false, ' '
	for _, c := range text {
		switch {
		case escaped:
			escaped = false
		case quote == '#':
			if c == '\n' {
				quote = 0
			}
		case c == '\\' && quote != '\'':
			escaped = true
		case c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\'' || c == '#' && strings.ContainsRune(" \t\n", last)):
			quote = c
		}
		last = c
	}
	return quote
}
