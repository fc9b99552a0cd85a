package flow

import (
	"io"
	"os"
	"path/filepath"
	"slices"
)

// A Plan is what a program would do with its parameters. --check prints it as JSON.
type Plan struct {
	Reads   []string          `json:"reads,omitempty"`  // files, par and config among them
	Writes  map[string]string `json:"writes,omitempty"` // files by parameter; "-" is stdout
	Words   []string          `json:"words,omitempty"`  // see [Program.Words]
	NoInput bool              `json:"noinput,omitempty"`
	Cut     Cut               `json:"cut"`
}

func (p *Program) plan() Plan {
	plan := Plan{Reads: slices.Clone(p.included), Writes: map[string]string{}, Words: p.Words(), NoInput: p.NoInput}
	for _, param := range p.params {
		if !param.Given() {
			continue
		}
		switch name := param.settings[0].value; {
		case param.Type == "infile" && !slices.Contains(plan.Reads, name):
			plan.Reads = append(plan.Reads, name)
		case param.Type == "outfile":
			plan.Writes[param.Name] = name
		}
	}
	if p.Cut != nil {
		plan.Cut = p.Cut()
	}
	return plan
}

// protect refuses an output that would replace an input, or another output.
func (plan Plan) protect(stdin io.Reader) error {
	var inputs []os.FileInfo
	if f, ok := stdin.(*os.File); ok {
		if info, err := f.Stat(); err == nil {
			inputs = append(inputs, info)
		}
	}
	for _, name := range plan.Reads {
		if info, err := os.Stat(name); err == nil {
			inputs = append(inputs, info)
		}
	}
	taken := map[string]string{}
	for key, name := range plan.Writes {
		info, err := os.Stat(name)
		if err == nil && !info.Mode().IsRegular() {
			continue
		}
		if other, ok := taken[filepath.Clean(name)]; ok {
			return Usagef("%s= and %s= both write %s; give each its own file", min(key, other), max(key, other), name)
		}
		taken[filepath.Clean(name)] = key
		if err == nil && slices.ContainsFunc(inputs, func(in os.FileInfo) bool { return os.SameFile(in, info) }) {
			return Usagef("%s=%s would replace an input; give another name", key, name)
		}
	}
	return nil
}
