package flow

import (
	"cmp"
	"slices"

	"suq/sutrace"
)

// Sliding says how ensembles slide over a stream.
//
// Ensemble k of a line holds Size[0] traces from trace k Step[0] on, while that many
// are left; a shorter line is one ensemble. Lines are grouped by Size[1] and Step[1] in
// the same way. The middle line of a group is cut as above, and the others add the
// traces that lie beside each piece, so edges may be ragged and traces missing.
type Sliding struct {
	Size, Step [2]int // in traces along a line, and in lines; at least 1

	Line    sutrace.Word // tells the lines apart; the zero Word leaves it to [FindGrid]
	OneLine bool         // whatever the headers say
	Beside  *File        // if not nil, has a trace for each of the stream's
}

// Cut says how the input may be cut into shards.
func (s Sliding) Cut() Cut {
	if s.Size[1] > 1 || s.Step[1] > 1 || s.Beside != nil {
		return Cut{}
	}
	cut := Cut{By: "trace", Step: s.Step[0], Overlap: s.Size[0] - s.Step[0], Line: "auto"}
	if s.OneLine {
		cut.Line = ""
	} else if s.Line != (sutrace.Word{}) {
		cut.Line = s.Line.String()
	}
	return cut
}

func (s Sliding) grid(first []*sutrace.Trace) Grid {
	switch {
	case s.OneLine:
		return Grid{}
	case s.Line != sutrace.Word{}:
		return gridBy(s.Line, first)
	}
	g := FindGrid(first)
	if g == (Grid{}) && s.Size[1] > 1 { // only when asked for, since a crooked line would break
		return gridOfMidpoints(first)
	}
	return g
}

// An Ensemble is a set of neighbouring traces. Other ensembles share them, so they must not be changed.
type Ensemble struct {
	Traces  []*sutrace.Trace // line after line
	Beside  []*sutrace.Trace // the same traces of Sliding.Beside
	Offsets [][2]int         // of each from the middle one, in traces and in lines
	Middle  int              // index into Traces
	At      [2]int           // the middle trace's position on its line, and that line's index
	Grid    Grid

	held []*station
}

// Ensembles streams sliding ensembles, holding only the traces that they need. Each
// goroutine has its own work function, from newWorker. write gets the results in order,
// and until it returns the ensemble and the work function's storage are left alone.
//
// If the stream breaks, the ensembles before the fault are written first.
func Ensembles[R any](threads int, in Traces, s Sliding, newWorker func() func(*Ensemble) (R, error), write func(R) error) error {
	type item struct {
		Ensemble
		result R
	}
	src := &stations{in: in, beside: s.Beside}
	if err := src.probe(s.grid); err != nil {
		return err
	}
	next := (&lineSlider{src: src, size: s.Size[0], step: s.Step[0], lines: s.Step[1]}).next
	if s.Size[1] > 1 {
		next = (&volumeSlider{src: src, Sliding: s}).next
	}
	read := func(it *item) error {
		src.release(it.held)
		it.Ensemble = Ensemble{Traces: it.Traces[:0], Beside: it.Beside[:0], Offsets: it.Offsets[:0], Grid: src.grid, held: it.held[:0]}
		return next(&it.Ensemble)
	}
	worker := func() func(*item) error {
		work := newWorker()
		return func(it *item) (err error) {
			it.result, err = work(&it.Ensemble)
			return err
		}
	}
	return Ordered(threads, read, worker, func(it *item) error { return write(it.result) })
}

// add puts a trace in the ensemble.
func (e *Ensemble) add(s *station, dx, dy int) {
	s.users++
	e.held, e.Traces, e.Offsets = append(e.held, s), append(e.Traces, &s.trace), append(e.Offsets, [2]int{dx, dy})
	if s.beside != nil {
		e.Beside = append(e.Beside, s.beside)
	}
}

// lineSlider makes ensembles that keep to one line. It holds one ensemble's traces.
type lineSlider struct {
	src               *stations
	size, step, lines int
	queue             []*station
}

func (l *lineSlider) next(e *Ensemble) error {
	for len(l.queue) < l.size {
		line, index, err := l.src.peek()
		if len(l.queue) > 0 && (err != nil || line != l.queue[0].line) {
			if l.queue[0].index == 0 { // a short line
				l.emit(e, len(l.queue))
				return nil
			}
			l.drop(len(l.queue))
		}
		switch {
		case err != nil:
			return err
		case index%l.step >= l.size || line%l.lines != 0:
			l.src.skip()
		default:
			s, err := l.src.take()
			if err != nil {
				return err
			}
			l.queue = append(l.queue, s)
		}
	}
	l.emit(e, min(l.step, l.size))
	return nil
}

// emit makes an ensemble of the queue, and then drops some of its traces.
func (l *lineSlider) emit(e *Ensemble, done int) {
	e.Middle = (len(l.queue) - 1) / 2
	e.At = [2]int{l.queue[e.Middle].position, l.queue[e.Middle].line}
	for i, s := range l.queue {
		e.add(s, i-e.Middle, 0)
	}
	l.drop(done)
}

func (l *lineSlider) drop(n int) {
	l.src.release(l.queue[:n])
	l.queue = slices.Delete(l.queue, 0, n)
}

// volumeSlider makes ensembles that span lines. It holds one group of lines.
type volumeSlider struct {
	Sliding
	src   *stations
	lines [][]*station // each in order of position
	first int          // on the middle line, of the next ensemble
}

func (v *volumeSlider) next(e *Ensemble) error {
	if len(v.lines) == 0 || v.first+v.Size[0] > len(v.lines[(len(v.lines)-1)/2]) {
		if err := v.advance(); err != nil {
			return err
		}
	}
	middle := (len(v.lines) - 1) / 2
	piece := v.lines[middle][v.first:]
	piece = piece[:min(len(piece), v.Size[0])]
	centre := piece[(len(piece)-1)/2]
	e.At = [2]int{centre.position, centre.line}
	for y, line := range v.lines {
		if y == middle {
			line, e.Middle = piece, len(e.Traces)+(len(piece)-1)/2
		} else {
			line = line[firstFrom(line, piece[0].position):firstFrom(line, piece[len(piece)-1].position+1)]
		}
		for _, s := range line {
			e.add(s, s.position-centre.position, y-middle)
		}
	}
	v.first += v.Step[0]
	return nil
}

func firstFrom(line []*station, position int) int {
	i, _ := slices.BinarySearchFunc(line, position, func(s *station, p int) int { return cmp.Compare(s.position, p) })
	return i
}

// advance moves on to the next group of lines.
func (v *volumeSlider) advance() error {
	done := min(len(v.lines), v.Step[1])
	for _, line := range v.lines[:done] {
		v.src.release(line)
	}
	v.lines, v.first = slices.Delete(v.lines, 0, done), 0
	for len(v.lines) < v.Size[1] {
		line, _, err := v.src.peek()
		switch {
		case err != nil && len(v.lines) > 0 && v.lines[0][0].line == 0: // a narrow volume
			return nil
		case err != nil:
			return err
		case line%v.Step[1] >= v.Size[1]:
			v.src.skip()
		default:
			if err := v.readLine(line); err != nil {
				return err
			}
		}
	}
	return nil
}

func (v *volumeSlider) readLine(line int) error {
	var traces []*station
	for at, _, err := v.src.peek(); err == nil && at == line; at, _, err = v.src.peek() {
		s, err := v.src.take()
		if err != nil {
			return err
		}
		traces = append(traces, s)
	}
	slices.SortStableFunc(traces, func(a, b *station) int { return cmp.Compare(a.position, b.position) })
	v.lines = append(v.lines, traces)
	return nil
}
