package batch

import (
	"fmt"
	"strings"

	"suq/flow/internal/shell"
)

// Script returns the flow as a shell script with one pipe for each stage.
func (f *Flow) Script() string {
	var b strings.Builder
	b.WriteString("#!/usr/bin/env bash\nset -e\nif (set -o pipefail) 2>/dev/null; then set -o pipefail; fi\n")
	fmt.Fprintf(&b, "cd %s\n", shell.Quote(f.dir))
	for _, s := range f.stages {
		commands := make([]string, len(s.steps))
		for i, step := range s.steps {
			commands[i] = step.text()
		}
		if s.input != "" {
			commands[0] += " <" + shell.Quote(s.input)
		}
		draft := s.output + ".partial"
		fmt.Fprintf(&b, "\n%s >%s\nmv -- %s\n", strings.Join(commands, " |\n\t"), shell.Quote(draft), shell.Quote(draft, s.output))
	}
	return b.String()
}

// text writes the step as one command of a pipe.
func (s step) text() string {
	if s.source.Run == "" {
		return shell.Quote(append([]string{s.source.Program}, s.source.Words...)...)
	}
	if shell.Plain(strings.ReplaceAll(s.source.Run, " ", "")) {
		return s.source.Run
	}
	// A subshell keeps the command's own lists, comments and exits to itself.
	text := "(\n\t\tset +e\n"
	for _, variable := range s.Env {
		name, value, _ := strings.Cut(variable, "=")
		text += "\t\t" + name + "=" + shell.Quote(value) + "\n"
	}
	return text + "\t\t" + s.source.Run + "\n\t)"
}
