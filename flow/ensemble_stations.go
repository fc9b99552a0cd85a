package flow

import (
	"errors"
	"fmt"
	"io"

	"suq/sutrace"
)

// MaxHeldSamples limits the traces that sliding ensembles hold at once, each header
// counting as 100 samples. Twenty lines of 3,000 traces of 2,000 samples fit.
const MaxHeldSamples = 150_000_000

// station is a trace that ensembles share. Only the reading goroutine counts its users.
type station struct {
	trace       sutrace.Trace
	beside      *sutrace.Trace
	line, index int // from 0: its line in the stream, and its place in that line's part of it
	position    int // on the line, in traces
	users       int
}

func (s *station) cost() int {
	if s.beside != nil {
		return len(s.trace.Data) + len(s.beside.Data) + 200
	}
	return len(s.trace.Data) + 100
}

// stations reads a stream as lines, and reuses the storage of the traces that are done with.
type stations struct {
	in     Traces
	beside *File
	grid   Grid

	probed   []*sutrace.Trace // read to find the grid, and not yet passed on
	probeErr error            // what follows them

	ahead, aheadBeside *sutrace.Trace // peeked at
	last               sutrace.Header
	line, index, count int
	err                error

	free []*station
	held int // samples
}

// probe finds the grid from the first traces.
func (s *stations) probe(find func([]*sutrace.Trace) Grid) error {
	for samples := 0; len(s.probed) < GridProbe && samples < MaxHeldSamples/10; {
		t, err := s.in.Next()
		if s.probeErr = err; err != nil {
			break
		}
		s.probed, samples = append(s.probed, t.Clone()), samples+len(t.Data)
	}
	if len(s.probed) == 0 {
		return s.probeErr
	}
	s.grid = find(s.probed)
	return nil
}

func (s *stations) read() (t *sutrace.Trace, err error) {
	switch {
	case len(s.probed) > 0:
		t, s.probed = s.probed[0], s.probed[1:]
		return t, nil
	case s.probeErr != nil:
		return nil, s.probeErr
	}
	return s.in.Next()
}

// peek returns the line and the index of the next trace.
func (s *stations) peek() (line, index int, err error) {
	if s.ahead != nil || s.err != nil {
		return s.line, s.index, s.err
	}
	s.ahead, s.err = s.read()
	if s.beside != nil {
		s.err = s.readBeside(s.err)
	}
	if s.err == nil {
		if s.count > 0 && s.grid.breaks(&s.last, &s.ahead.Header) {
			s.line, s.index = s.line+1, 0
		}
		s.last = s.ahead.Header
	}
	return s.line, s.index, s.err
}

// readBeside keeps the second stream in step, given how reading the first went.
func (s *stations) readBeside(first error) (err error) {
	if first != nil && !errors.Is(first, io.EOF) {
		return first
	}
	s.aheadBeside, err = s.beside.Next()
	switch {
	case first == nil && errors.Is(err, io.EOF):
		return fmt.Errorf("%s ends after %d traces, before the input does; it needs one for each", s.beside.Name, s.count)
	case first != nil && err == nil:
		return fmt.Errorf("%s has more traces than the input's %d; it needs one for each", s.beside.Name, s.count)
	}
	return err
}

// skip passes over the trace that was peeked at.
func (s *stations) skip() { s.ahead, s.index, s.count = nil, s.index+1, s.count+1 }

// take returns the trace that was peeked at, with one user.
func (s *stations) take() (*station, error) {
	if len(s.free) == 0 {
		s.free = append(s.free, &station{})
	}
	t := s.free[len(s.free)-1]
	s.free = s.free[:len(s.free)-1]
	t.trace.CopyFrom(s.ahead)
	if s.beside != nil {
		if t.beside == nil {
			t.beside = &sutrace.Trace{}
		}
		t.beside.CopyFrom(s.aheadBeside)
	}
	t.line, t.index, t.position, t.users = s.line, s.index, s.grid.position(&t.trace.Header, s.index), 1
	s.skip()
	if s.held += t.cost(); s.held > MaxHeldSamples {
		return nil, fmt.Errorf("at trace %d the ensembles hold more than %d million samples (%s); make them smaller",
			t.trace.Number, MaxHeldSamples/1_000_000, s.grid)
	}
	return t, nil
}

// release takes one user from each trace.
func (s *stations) release(traces []*station) {
	for _, t := range traces {
		if t.users--; t.users == 0 {
			s.free, s.held = append(s.free, t), s.held-t.cost()
		}
	}
}
