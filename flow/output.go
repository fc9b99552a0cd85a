package flow

import (
	"bufio"
	"cmp"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"sync"
	"syscall"

	"github.com/google/renameio/v2"

	"suq/sutrace"
)

// Stdout returns stdout, unbuffered, for output that is not traces.
func (j *Job) Stdout() io.Writer { return namedWriter{"writing the output", j.stdout} }

// BinaryStdout is Stdout for output that would garble a terminal, and refuses one.
func (j *Job) BinaryStdout() (io.Writer, error) {
	if isTerminal(j.stdout) {
		return nil, Usagef("stdout is a terminal; send the output on with > or a pipe")
	}
	return j.Stdout(), nil
}

// Output returns a writer of traces to stdout, in the format like unless format= or
// endian= say otherwise. Pass the input's format, its [sutrace.Format.Derived] if
// traces do not come out one for one, or the zero Format for big-endian SU.
func (j *Job) Output(like sutrace.Format) (*sutrace.Writer, error) {
	return j.CreateTraces("-", like)
}

// CreateTraces is Output to a named file; see Create.
func (j *Job) CreateTraces(name string, like sutrace.Format) (*sutrace.Writer, error) {
	create := j.BinaryStdout
	if name != "-" {
		create = func() (io.Writer, error) { return j.Create(name) }
	}
	out, err := create()
	if err != nil {
		return nil, err
	}
	w := sutrace.NewWriter(out, j.OutputFormat(like))
	j.writers = append(j.writers, w)
	return w, nil
}

// OutputFormat returns like, changed as format= and endian= ask.
func (j *Job) OutputFormat(like sutrace.Format) sutrace.Format {
	c := j.program.common
	like.Kind, like.Order = cmp.Or(kinds[c.format.Value], like.Kind), cmp.Or(orders[c.endian.Value], like.Order)
	return like
}

// Create returns a buffered writer to a file, which appears under its name only when
// the job has ended well. "-" is stdout. Devices and pipes are written directly.
func (j *Job) Create(name string) (io.Writer, error) {
	o := &output{name: name}
	to := j.Stdout()
	if name != "-" {
		if err := j.outputs.open(o); err != nil {
			return nil, named(name, err)
		}
		to = namedWriter{name, o.file}
	}
	o.buffer = bufio.NewWriterSize(to, 64<<10)
	j.outputs.all = append(j.outputs.all, o)
	return o.buffer, nil
}

type namedWriter struct {
	name string
	to   io.Writer
}

func (w namedWriter) Write(b []byte) (int, error) {
	n, err := w.to.Write(b)
	return n, named(w.name, err)
}

type output struct {
	name    string
	buffer  *bufio.Writer
	file    *os.File              // nil for stdout
	pending *renameio.PendingFile // nil unless the file has a temporary name
}

// outputs are the files of a job.
type outputs struct {
	all       []*output
	mu        sync.Mutex // against a signal
	temporary []string
	signals   chan os.Signal
}

func (s *outputs) open(o *output) (err error) {
	target := o.name
	if info, err := os.Stat(target); err == nil && (!info.Mode().IsRegular() || filepath.Dir(target) == "/dev" || filepath.Dir(target) == "/dev/fd") {
		o.file, err = os.OpenFile(target, os.O_WRONLY|os.O_APPEND, 0)
		return err
	}
	if resolved, err := filepath.EvalSymlinks(target); err == nil {
		target = resolved
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.watchSignals()
	o.pending, err = renameio.NewPendingFile(target,
		renameio.WithTempDir(filepath.Dir(target)), renameio.WithPermissions(0o666), renameio.WithExistingPermissions())
	if err == nil {
		o.file, s.temporary = o.pending.File, append(s.temporary, o.pending.Name())
	}
	return err
}

// watchSignals removes temporary files when the program is interrupted.
func (s *outputs) watchSignals() {
	if s.signals != nil {
		return
	}
	s.signals = make(chan os.Signal, 1)
	for _, sig := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE} {
		if !signal.Ignored(sig) { // as under nohup
			signal.Notify(s.signals, sig)
		}
	}
	go func() {
		for sig := range s.signals {
			if sig == syscall.SIGPIPE {
				continue // the write fails, and the job ends by itself
			}
			s.mu.Lock()
			for _, name := range s.temporary {
				_ = os.Remove(name)
			}
			os.Exit(128 + int(sig.(syscall.Signal)))
		}
	}()
}

// commit names the files only once all of them are written.
func (s *outputs) commit() error {
	defer s.discard()
	for _, o := range s.all {
		if err := o.buffer.Flush(); err != nil {
			return err
		}
	}
	for _, o := range s.all {
		if o.pending != nil {
			if err := o.pending.CloseAtomicallyReplace(); err != nil {
				return named(o.name, err)
			}
		}
	}
	return nil
}

func (s *outputs) discard() {
	for _, o := range s.all {
		if o.pending != nil {
			_ = o.pending.Cleanup()
			continue
		}
		_ = o.buffer.Flush() // a stream keeps what came before the fault
		if o.file != nil {
			_ = o.file.Close()
		}
	}
	if s.signals != nil {
		signal.Stop(s.signals)
		close(s.signals)
	}
}
