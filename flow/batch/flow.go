package batch

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"suq/flow/internal/flowfile"
	"suq/internal/textfile"
)

// A Setting is a key at the top of a flow file that says how to run it.
type Setting = flowfile.Setting

// A Flow is a flow file that has been read.
type Flow struct {
	Settings  []Setting
	Variables []string // the names that it refers to

	name   string
	dir    string // absolute; where steps run
	parsed []flowfile.Stage
	stages []stage
}

type stage struct {
	input, output string // as written
	steps         []step
}

// Load reads a flow file that may hold the given settings, with values for its variables.
func Load(name string, settings []string, variables map[string]string) (*Flow, error) {
	text, err := textfile.Read(name)
	if err != nil {
		return nil, fmt.Errorf("config=%w", err)
	}
	file, err := flowfile.Parse(text, settings, variables)
	if err != nil {
		if !strings.HasPrefix(err.Error(), "line ") {
			name += ":"
		}
		return nil, fmt.Errorf("%s %w", name, err)
	}
	f := &Flow{Settings: file.Settings, Variables: file.Variables, name: name, parsed: file.Stages}
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		name = "" // a pipe has no folder
	}
	if f.dir, err = filepath.Abs(filepath.Dir(name)); err == nil {
		f.dir, err = filepath.EvalSymlinks(f.dir) // so that .. means to us what it does to a step
	}
	return f, err
}

// Path returns the absolute form of a path in the flow file.
func (f *Flow) Path(name string) string { return resolve(f.dir, name) }

// resolve follows links, so that one file has one name and an output replaces
// the file and not the link.
func resolve(dir, name string) string {
	if !filepath.IsAbs(name) {
		name = dir + "/" + name
	}
	if file, err := filepath.EvalSymlinks(name); err == nil {
		return file
	}
	folder, base := filepath.Split(name)
	if folder, err := filepath.EvalSymlinks(folder); err == nil {
		return filepath.Join(folder, base)
	}
	return filepath.Clean(name)
}

// Check has each step check its parameters, and makes sure that no file is written
// twice, or read before it is written. It must come before all else that uses the steps.
func (f *Flow) Check() error {
	var read, written []string
	for i, parsed := range f.parsed {
		s := stage{input: parsed.Input, output: parsed.Output}
		reads, writes := []string{s.input}, []string{s.output}
		for k, step := range parsed.Steps {
			place := fmt.Sprintf("step %d", k+1)
			if len(f.parsed) > 1 {
				place = fmt.Sprintf("stage %d %s", i+1, place)
			}
			checked, err := f.checkStep(step, place)
			if err != nil {
				return fmt.Errorf("%s line %d: %s: %w", f.name, step.Line, place, err)
			}
			s.steps, reads = append(s.steps, checked), append(reads, checked.reads...)
			for _, side := range checked.Sides {
				writes = append(writes, side.File)
			}
		}
		for _, name := range reads {
			read = append(read, f.Path(name))
		}
		for _, name := range writes {
			switch path := f.Path(name); {
			case slices.Contains(written, path):
				return fmt.Errorf("%s line %d: %s is written twice; give each output its own file", f.name, parsed.Line, name)
			case isSpecial(path):
				return fmt.Errorf("%s line %d: the output %s is not an ordinary file", f.name, parsed.Line, name)
			case slices.Contains(read, path) || path == f.Path(filepath.Base(f.name)):
				return fmt.Errorf("%s line %d: %s would replace a file that this stage or an earlier one reads; give another name", f.name, parsed.Line, name)
			}
			written = append(written, f.Path(name))
		}
		f.stages = append(f.stages, s)
	}
	return nil
}

// isSpecial reports whether a folder, device or pipe has this name.
func isSpecial(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular()
}
