package flow

import (
	"errors"
	"io"
	"slices"

	"suq/sutrace"
)

// A Neighbour is what was prepared from a trace near another.
type Neighbour[P any] struct {
	DX, DY   int // its distance in traces along the line, and in lines
	Prepared *P
}

// A Stencil is a filter in which each trace needs something of its neighbours. Prepare
// and Change are called side by side; worker tells their scratch storage apart.
type Stencil[P any] struct {
	Reach   [2]int       // in traces along a line, and in lines
	Line    sutrace.Word // as in [Sliding]
	OneLine bool

	// Prepare is called once for each live trace, and must not keep its samples.
	Prepare func(worker int, t *sutrace.Trace) (P, error)
	// Change alters a live trace in place. The trace itself is not among around.
	Change func(worker int, t *sutrace.Trace, own *P, around []Neighbour[P])
}

const (
	stencilBatch = 400_000 // samples read between rounds of parallel work
	preparedCost = 2       // what is prepared counts as this many traces towards MaxHeldSamples
)

// cell is a trace that is waiting for its neighbours, or that one of them still needs.
type cell[P any] struct {
	*station
	prepared *P // nil if the trace is dead
	err      error
}

// Run copies stdin to stdout through the filter, holding only the lines within its reach.
// Dead traces pass as they are. On an error, the traces before the bad one are written.
func (s Stencil[P]) Run(job *Job) error {
	in, err := job.Input()
	if err != nil {
		return err
	}
	out, err := job.Output(in.Format())
	if err != nil {
		return err
	}
	r := stencilRun[P]{Stencil: s, threads: job.Threads, src: &stations{in: in}, at: map[[2]int]*P{}}
	if err := r.src.probe(Sliding{Size: [2]int{1, 2*s.Reach[1] + 1}, Line: s.Line, OneLine: s.OneLine}.grid); err != nil {
		return err
	}
	job.Logf("%s", r.src.grid)
	for {
		end := r.read()
		if err := r.write(out, end != nil); err != nil {
			return err
		}
		if errors.Is(end, io.EOF) {
			if s.Reach[1] > 0 && r.src.line == 0 {
				job.Warnf("the input is one line, so it has no neighbours across lines; linekey= tells lines apart")
			}
			return nil
		} else if end != nil {
			return end
		}
	}
}

type stencilRun[P any] struct {
	Stencil[P]
	threads int
	src     *stations
	cells   []cell[P]     // in the order of the stream
	written int           // how many of them
	at      map[[2]int]*P // by position and line
}

// read adds a batch of prepared traces, and returns what ended the stream, if it has ended.
func (r *stencilRun[P]) read() (end error) {
	first := len(r.cells)
	for samples := 0; samples < stencilBatch && end == nil; {
		var t *station
		if _, _, end = r.src.peek(); end == nil {
			t, end = r.src.take()
		}
		if end == nil {
			r.cells, samples = append(r.cells, cell[P]{station: t}), samples+t.cost()
			r.src.held += preparedCost * t.cost()
		}
	}
	fresh := r.cells[first:]
	if err := Parallel(r.threads, len(fresh), func(worker, i int) error {
		if c := &fresh[i]; !c.trace.Dead() {
			c.prepared = new(P)
			*c.prepared, c.err = r.Prepare(worker, &c.trace)
		}
		return nil
	}); err != nil {
		r.cells = r.cells[:first]
		return err
	}
	for i, c := range fresh {
		if c.err != nil {
			r.cells = r.cells[:first+i]
			return c.err
		}
		r.at[[2]int{c.position, c.line}] = c.prepared
	}
	return end
}

// apart reports whether a trace is out of reach of a later one, and of all after that.
func (r *stencilRun[P]) apart(earlier, later cell[P]) bool {
	return later.line-earlier.line > r.Reach[1] || r.Reach[1] == 0 && later.index-earlier.index > r.Reach[0]
}

// write changes and writes the traces whose neighbours have all come, and forgets those
// that no other needs.
func (r *stencilRun[P]) write(out *sutrace.Writer, ended bool) error {
	ready := r.cells[r.written:]
	if !ended {
		ready = ready[:slices.IndexFunc(ready, func(c cell[P]) bool { return !r.apart(c, r.cells[len(r.cells)-1]) })]
	}
	scratch := make([][]Neighbour[P], r.threads)
	if err := Parallel(r.threads, len(ready), func(worker, i int) error {
		if c := ready[i]; c.prepared != nil {
			scratch[worker] = r.around(scratch[worker][:0], c)
			r.Change(worker, &c.trace, c.prepared, scratch[worker])
		}
		return nil
	}); err != nil {
		return err
	}
	for _, c := range ready {
		if err := out.Write(&c.trace); err != nil {
			return err
		}
	}
	r.written += len(ready)
	done := 0
	for ; !ended && r.apart(r.cells[done], r.cells[r.written]); done++ {
		c := r.cells[done]
		if key := [2]int{c.position, c.line}; r.at[key] == c.prepared {
			delete(r.at, key)
		}
		r.src.held -= preparedCost * c.cost()
		r.src.release([]*station{c.station})
	}
	r.cells, r.written = slices.Delete(r.cells, 0, done), r.written-done
	return nil
}

func (r *stencilRun[P]) around(dst []Neighbour[P], c cell[P]) []Neighbour[P] {
	for dy := -r.Reach[1]; dy <= r.Reach[1]; dy++ {
		for dx := -r.Reach[0]; dx <= r.Reach[0]; dx++ {
			if p := r.at[[2]int{c.position + dx, c.line + dy}]; p != nil && (dx != 0 || dy != 0) {
				dst = append(dst, Neighbour[P]{dx, dy, p})
			}
		}
	}
	return dst
}
