package batch

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/kballard/go-shellquote"

	"suq/flow"
	"suq/flow/internal/flowfile"
	"suq/flow/internal/shell"
	"suq/internal/textfile"
)

// A step is a checked step, ready to run.
type step struct {
	shell.Command `yaml:",inline"`
	Cut           flow.Cut
	FirstTrace    int    // its firsttrace=; 0 for a shell command
	Sides         []side // files that it writes beside stdout
	Tabular       bool   // its stdout may be a table

	source flowfile.Step
	reads  []string // files that must be there
	uses   []string // other files that its result depends on
	words  []string // key=value, with those of par= and config=
}

// A side is a file that a parameter names.
type side struct{ Key, File string }

// checkTime is how long a program may take over --check, which opens no data.
const checkTime = time.Minute

func (f *Flow) checkStep(source flowfile.Step, place string) (step, error) {
	if source.Run != "" {
		return f.checkCommand(source, place)
	}
	path, err := f.find(source.Program)
	if err != nil {
		return step{}, err
	}
	out, err := f.ask(slices.Concat([]string{path, "--check"}, source.Words))
	var plan flow.Plan
	if err != nil || json.Unmarshal(out, &plan) != nil {
		if version, _ := f.ask([]string{path, "--version"}); err == nil || !strings.Contains(string(version), "(suq)") {
			err = fmt.Errorf("%s is not a suq program; write the step as \"run: %[1]s ...\"", source.Program)
		}
		return step{}, err
	}
	s := step{Cut: plan.Cut, FirstTrace: 1, source: source, reads: plan.Reads, uses: []string{path}, words: plan.Words}
	s.Label, s.Args = fmt.Sprintf("%s (%s)", place, source.Program), append([]string{path}, source.Words...)
	if first, err := strconv.ParseFloat(s.word("firsttrace"), 64); err == nil {
		s.FirstTrace = int(first)
	}
	for _, key := range slices.Sorted(maps.Keys(plan.Writes)) {
		switch name := plan.Writes[key]; {
		case name == "-":
			s.Tabular = true
		case strings.HasPrefix(name, "/dev/") && isSpecial(name) || name == "/dev/stderr":
		default:
			s.Sides = append(s.Sides, side{key, name})
		}
		s.Cut.Unnumbered = false // a table counts traces
	}
	for _, key := range []string{"format", "endian", "informat", "inendian", "sampleendian"} {
		s.Cut.Keeps = s.Cut.Keeps && s.word(key) == "" // the next step would not read the file as it reads the pipe
	}
	if s.Cut.Step > 0 && s.Cut.By != "trace" {
		s.Cut = flow.Cut{}
	}
	return s, nil
}

// word returns the value that the step's program was given for a key.
func (s step) word(key string) string {
	for _, word := range s.words {
		if value, ok := strings.CutPrefix(word, key+"="); ok {
			return strings.ToLower(value)
		}
	}
	return ""
}

func (f *Flow) checkCommand(source flowfile.Step, place string) (step, error) {
	s := step{Cut: flow.Cut{By: source.Cut, Keeps: source.Keeps, Unnumbered: true}, source: source, reads: source.Reads}
	firstLine, _, _ := strings.Cut(source.Run, "\n")
	s.Label = fmt.Sprintf("%s (%s)", place, textfile.Shorten(firstLine))
	s.Args, s.Env = append(slices.Clone(shell.Interpreter()), source.Run), source.Env

	// Two kinds of word surely name something that is only read: SU's par=, and scripts.
	words, _ := shellquote.Split(source.Run) // those before a fault will do
	for _, word := range words {
		if name, ok := strings.CutPrefix(word, "par="); ok {
			s.uses = append(s.uses, name)
		} else if strings.Contains(word, "/") && isScript(f.Path(word)) {
			s.uses = append(s.uses, word)
		}
	}
	_, err := f.ask(slices.Insert(slices.Clone(s.Args), 1, "-n")) // reads the command, and runs nothing
	return s, err
}

func isScript(path string) bool {
	if isSpecial(path) {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	var start [2]byte
	_, err = file.Read(start[:])
	return err == nil && string(start[:]) == "#!"
}

// find looks for a program on the PATH, and then beside this one.
func (f *Flow) find(program string) (string, error) {
	places := []string{program}
	if strings.Contains(program, "/") {
		places[0] = f.Path(program)
	} else if self, err := os.Executable(); err == nil {
		places = append(places, filepath.Join(filepath.Dir(self), program))
	}
	for _, place := range places {
		if path, err := exec.LookPath(place); err == nil || errors.Is(err, exec.ErrDot) {
			return filepath.Abs(path)
		}
	}
	return "", fmt.Errorf("there is no program %s on the PATH", textfile.Shorten(program))
}

// ask runs a command that answers at once. Its error is the command's own message.
func (f *Flow) ask(args []string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(context.Background(), checkTime)
	defer cancel()
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Dir = f.dir
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		message, _, _ := strings.Cut(string(exit.Stderr), "\n")
		return nil, errors.New(message)
	}
	return out, err
}
