package flow

import (
	"fmt"
	"io"
	"os"
	"sync"

	"suq/sutrace"
)

// A Job is one run of a program: its streams and files. It closes them all at the end.
type Job struct {
	Threads int // cores to keep busy
	Verbose int

	program  *Program
	stdin    io.Reader
	stdout   io.Writer
	stderr   io.Writer
	progress progress

	input    *sutrace.Reader
	inputErr error
	first    *sutrace.Header // of stdin, once it is open
	writers  []*sutrace.Writer
	closers  []io.Closer
	spooled  map[string]*os.File // pipes, which a second Open would find empty
	outputs  outputs
	logging  sync.Mutex
}

func (p *Program) newJob(stdin io.Reader, stdout, stderr io.Writer) *Job {
	c := p.common
	j := &Job{Threads: c.threads.Value, Verbose: c.verbose.Value, program: p, stdin: stdin, stdout: stdout, stderr: stderr}
	j.progress.on = c.progress.Value || !c.progress.Given() && isTerminal(stderr)
	j.spooled = map[string]*os.File{}
	widenPipe(stdin)
	widenPipe(stdout)
	return j
}

// Logf tells the user what was chosen, under verbose=1.
func (j *Job) Logf(format string, args ...any) {
	if j.Verbose > 0 {
		j.Warnf(format, args...)
	}
}

// Warnf prints a line on stderr whatever verbose= says. Calls may run side by side.
func (j *Job) Warnf(format string, args ...any) {
	j.logging.Lock()
	defer j.logging.Unlock()
	j.progress.clear()
	fmt.Fprintf(j.stderr, "%s: %s\n", j.program.Name, oneLine(fmt.Sprintf(format, args...)))
}

// Stderr is for a program that passes on the messages of others.
func (j *Job) Stderr() io.Writer { return j.stderr }

// finish flushes what was written. Files take their names only if all went well;
// stdout gets its whole traces either way.
func (j *Job) finish(err error) error {
	for _, w := range j.writers {
		if closeErr := w.Close(); err == nil {
			err = closeErr
		}
	}
	for _, c := range j.closers {
		_ = c.Close() // only read from
	}
	j.progress.stop()
	if err != nil {
		j.outputs.discard()
		return err
	}
	return j.outputs.commit()
}
