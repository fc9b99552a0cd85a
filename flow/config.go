package flow

import (
	"fmt"
	"strings"

	"gopkg.in/yaml.v3"

	"suq/internal/yamlfile"
)

// parseConfig reads YAML. A key that holds a mapping is a program's section; any
// other is a parameter, which this program's section overrides.
func (p *Program) parseConfig(name, text string) ([]setting, error) {
	root, err := yamlfile.Parse(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if root == nil {
		return nil, nil
	}
	if root.Kind != yaml.MappingNode {
		return nil, fmt.Errorf("%s line %d: expected lines of \"key: value\"; a file of key=value words goes with par=", name, root.Line)
	}
	var shared, own []yamlfile.Entry
	for _, e := range yamlfile.Entries(root) {
		section, key := e.Value.Kind == yaml.MappingNode, strings.ToLower(e.Key)
		switch {
		case key == p.Name && section:
			own = append(own, yamlfile.Entries(e.Value)...)
		case section && distance(key, p.Name) == 1:
			return nil, fmt.Errorf("%s line %d: unknown section %s; did you mean %s?", name, e.Line, e.Key, p.Name)
		case p.find(key) == nil && (section || yamlfile.Null(e.Value) && strings.HasPrefix(key, "su")):
			// Another program's section, or an empty one.
		default:
			shared = append(shared, e)
		}
	}
	return configSettings(name, append(shared, own...))
}

// configSettings keeps the last entry of each key: in YAML a list repeats by nesting.
func configSettings(name string, entries []yamlfile.Entry) ([]setting, error) {
	last := map[string]int{}
	for i, e := range entries {
		last[strings.ToLower(e.Key)] = i
	}
	var settings []setting
	for i, e := range entries {
		key := strings.ToLower(e.Key)
		if last[key] != i {
			continue
		}
		where := fmt.Sprintf("%s line %d", name, e.Line)
		values, err := yamlfile.Values(e.Value)
		if err != nil {
			return nil, fmt.Errorf("%s: %s %w", where, e.Key, err)
		}
		for _, v := range values {
			settings = append(settings, setting{key, v, FromConfig, where})
		}
	}
	return settings, nil
}
