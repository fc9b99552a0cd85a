package modules_test

import (
	"bytes"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"suq/flow"
	"suq/sutrace"
)

// A desk is a folder in which programs are run on traces made by a test.
type desk struct {
	*testing.T
	folder string
}

func newDesk(t *testing.T) desk { return desk{t, t.TempDir()} }

// attempt runs one program, with words separated by blanks.
func (d desk) attempt(command string, stdin []byte) (stdout []byte, stderr string, status int) {
	d.Helper()
	words := strings.Fields(command)
	var errs strings.Builder
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Dir, cmd.Stdin, cmd.Stderr = d.folder, bytes.NewReader(stdin), &errs
	stdout, err := cmd.Output()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		d.Fatal(err)
	}
	return stdout, errs.String(), cmd.ProcessState.ExitCode()
}

func (d desk) run(command string, stdin []byte) []byte {
	d.Helper()
	stdout, stderr, status := d.attempt(command, stdin)
	if status != 0 {
		d.Fatalf("%s: status %d: %s", command, status, stderr)
	}
	return stdout
}

func (d desk) write(name string, content []byte) {
	d.Helper()
	if err := os.WriteFile(filepath.Join(d.folder, name), content, 0o600); err != nil {
		d.Fatal(err)
	}
}

// unpack also fails on a NaN.
func (d desk) unpack(stream []byte) (traces []*sutrace.Trace) {
	d.Helper()
	r, err := sutrace.NewReader(bytes.NewReader(stream), sutrace.Options{})
	if err == nil {
		err = flow.Each(r, func(t *sutrace.Trace) error { traces = append(traces, t.Clone()); return nil })
	}
	if err != nil {
		d.Fatal(err)
	}
	return traces
}

func (d desk) pack(traces []*sutrace.Trace) []byte {
	d.Helper()
	var out bytes.Buffer
	w := sutrace.NewWriter(&out, sutrace.Format{})
	for _, t := range traces {
		if err := w.Write(t); err != nil {
			d.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		d.Fatal(err)
	}
	return out.Bytes()
}

// edit returns a stream with each trace changed.
func (d desk) edit(stream []byte, change func(*sutrace.Trace)) []byte {
	d.Helper()
	traces := d.unpack(stream)
	for _, t := range traces {
		change(t)
	}
	return d.pack(traces)
}

func eachSample(change func(float32) float32) func(*sutrace.Trace) {
	return func(t *sutrace.Trace) {
		for i, v := range t.Data {
			t.Data[i] = change(v)
		}
	}
}

// misfit is the rms of the difference of two streams, over that of the second.
func (d desk) misfit(got, want []byte) float64 {
	d.Helper()
	off, all, traces := 0.0, 0.0, d.unpack(got)
	for i, t := range d.unpack(want) {
		for k, v := range t.Data {
			diff := float64(traces[i].Data[k]) - float64(v)
			off, all = off+diff*diff, all+float64(v)*float64(v)
		}
	}
	return math.Sqrt(off / all)
}
