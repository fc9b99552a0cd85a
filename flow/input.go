package flow

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"suq/sutrace"
)

var (
	kinds  = map[string]sutrace.Kind{"su": sutrace.SU, "segy": sutrace.SEGY}
	orders = map[string]sutrace.Order{"big": sutrace.BigEndian, "little": sutrace.LittleEndian, "native": sutrace.NativeOrder()}
)

// An Option changes what a trace input accepts.
type Option func(*sutrace.Options)

// AnyDomain accepts traces that are not time series, such as depth sections.
func AnyDomain(o *sutrace.Options) { o.AnyDomain = true }

// Stdin returns stdin as bytes, for input that is not traces.
func (j *Job) Stdin() (io.Reader, error) {
	if isTerminal(j.stdin) {
		return nil, Usagef("stdin is a terminal; give the input with < or a pipe")
	}
	return j.progress.watch(j.stdin, j.program.Name, j.stderr), nil
}

// Input returns the traces on stdin. Every call returns the same reader.
func (j *Job) Input(options ...Option) (*sutrace.Reader, error) {
	if j.input != nil || j.inputErr != nil {
		return j.input, j.inputErr
	}
	stdin, err := j.Stdin()
	if err != nil {
		return nil, err
	}
	c, opt := j.program.common, j.options(options)
	opt.Kind, opt.Order, opt.SampleOrder = kinds[c.inFormat.Value], orders[c.inEndian.Value], orders[c.sampleEndian.Value]
	opt.Skipped = c.firstTrace.Value - 1
	if opt.Opening, err = peekAtWhole(opt); err != nil {
		return nil, err
	}
	if j.input, j.inputErr = sutrace.NewReader(stdin, opt); j.inputErr == nil {
		first := j.input.Peek()[0]
		j.first = &first.Header
		j.Logf("input is %s, sampled every %g s from %g s", j.input.Format(), first.Dt, first.T0)
	}
	return j.input, j.inputErr
}

func (j *Job) options(options []Option) sutrace.Options {
	opt := sutrace.Options{Dt: j.program.common.dt.Value, ZeroNaN: j.program.common.nan.Value == "zero"}
	for _, o := range options {
		o(&opt)
	}
	return opt
}

// A File is a file of traces that a parameter names. Its errors name it.
type File struct {
	Name   string
	reader *sutrace.Reader
	file   *os.File
	opt    sutrace.Options
}

// Open opens a file of traces, which may be a pipe. If stdin holds traces, open it
// first: dt= then applies only to a file whose headers state the same interval.
func (j *Job) Open(name string, options ...Option) (*File, error) {
	f := &File{Name: name, file: j.spooled[name], opt: j.options(options)}
	f.opt.DtOnlyFor = j.first
	if f.file != nil {
		return f, f.Rewind()
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, named(name, err)
	}
	f.file, j.closers = file, append(j.closers, file)
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a folder, not a file of traces", name)
	} else if err == nil && !info.Mode().IsRegular() {
		if f.file, err = j.spool(file); err != nil {
			return nil, named(name, err)
		}
		j.spooled[name] = f.file
	}
	return f, f.Rewind()
}

// spool copies a pipe to a temporary file with no name, so that it can be read again.
func (j *Job) spool(pipe io.Reader) (*os.File, error) {
	file, err := os.CreateTemp("", j.program.Name)
	if err != nil {
		return nil, fmt.Errorf("keeping a copy of the pipe: %w", err)
	}
	j.closers = append(j.closers, file)
	if err := os.Remove(file.Name()); err != nil {
		return nil, err
	}
	// An endless device must be refused before it fills the disk.
	if _, err := sutrace.NewReader(io.TeeReader(pipe, file), sutrace.Options{AnyDomain: true}); err != nil {
		return nil, err
	}
	_, err = io.Copy(file, pipe)
	return file, err
}

// Rewind goes back to the first trace.
func (f *File) Rewind() (err error) {
	f.reader, err = sutrace.NewReader(io.NewSectionReader(f.file, 0, 1<<62), f.opt)
	return named(f.Name, err)
}

// Format returns the file's format.
func (f *File) Format() sutrace.Format { return f.reader.Format() }

// Peek is [sutrace.Reader.Peek].
func (f *File) Peek() []sutrace.Trace { return f.reader.Peek() }

// Next is [sutrace.Reader.Next].
func (f *File) Next() (*sutrace.Trace, error) {
	t, err := f.reader.Next()
	return t, named(f.Name, err)
}

// ReadBlock is [sutrace.Reader.ReadBlock].
func (f *File) ReadBlock(b *sutrace.Block) error { return named(f.Name, f.reader.ReadBlock(b)) }

// ReadAt reads again the trace with a given Start and Number, into b. Calls may run side by side.
func (f *File) ReadAt(start int64, number int, b *sutrace.Block) (*sutrace.Trace, error) {
	t, err := f.reader.ReadAt(f.file, start, number, b)
	return t, named(f.Name, err)
}

// Traces is a stream of traces: a [File] or a [sutrace.Reader].
type Traces interface {
	Next() (*sutrace.Trace, error)
}

// Each calls visit for each trace that is left, in order. A trace is valid during its call.
func Each(in Traces, visit func(*sutrace.Trace) error) error {
	for {
		t, err := in.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = visit(t)
		}
		if err != nil {
			return err
		}
	}
}

// named puts a file's name before an error, in place of the system call's.
func named(name string, err error) error {
	if err == nil || errors.Is(err, io.EOF) {
		return err
	}
	if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}
