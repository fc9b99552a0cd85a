package main

import (
	"fmt"
	"math"

	"suq/flow"
	"suq/internal/plot"
	"suq/modules/internal/given"
	"suq/sutrace"
)

func (p plotter) section() (*plot.Figure, error) {
	s, err := p.readScene(false, "")
	if err != nil {
		return nil, err
	}
	s.views[0].traces.Gain(p.tpow.Value)
	return plot.SectionFigure(s.views[0].traces, s.display), nil
}

func (p plotter) overlay() (*plot.Figure, error) {
	s, err := p.readScene(false, p.file("attribute"))
	if err != nil {
		return nil, err
	}
	s.views[0].traces.Gain(p.tpow.Value)
	return plot.OverlayFigure(s.views[0].traces, s.views[1].traces, p.label.Value, p.amin.Value, p.amax.Value, s.display), nil
}

func (p plotter) compare() (*plot.Figure, error) {
	s, err := p.readPair(false)
	if err != nil {
		return nil, err
	}
	q, err := p.qUnder(s)
	if err != nil {
		return nil, err
	}
	return plot.CompareFigure(s.views[1].traces, s.views[0].traces, q, s.display), nil
}

func (p plotter) q() (*plot.Figure, error) {
	in, err := p.openInput()
	if err != nil {
		return nil, err
	}
	in.holdsQ = true
	v, err := look(p, in, p.newQSection, nil)
	if err != nil {
		return nil, err
	}
	if err := nameQ(v.traces, in); err != nil {
		return nil, err
	}
	return plot.QFigure(v.traces, nil, p.displayOf(in, v.line)), nil
}

// nameQ labels the sort of Q that a stream holds, or finds that it holds none.
func nameQ(q *plot.QSection, in source) error {
	if q.Negative {
		return fmt.Errorf("%s has negative samples, so it holds no Q traces; suqest, suqscan and suqinterp make them", in.name)
	}
	if given.IsEffective(&in.first.Header) {
		q.Label = "Effective Q"
	}
	return nil
}

// qUnder returns the part of qfile= that lies under a scene, or nil if there is no such file.
func (p plotter) qUnder(s scene) (*plot.QSection, error) {
	if p.file("qfile") == "" {
		return nil, nil
	}
	in, err := p.openBeside(s.sources[0], p.file("qfile"))
	if err != nil {
		return nil, err
	}
	in.holdsQ = true
	q := p.newQSection()
	line, err := nearestLine(in.Traces.(*flow.File), s.views[0].line)
	if err != nil {
		return nil, err
	}
	under := func(t *sutrace.Trace) bool { return onLine(t, line) }
	if err := p.each(in, under, func(trace plot.Trace, _ *sutrace.Trace) { q.Add(trace) }); err != nil {
		return nil, err
	}
	if q.Empty() {
		return nil, fmt.Errorf("%s has no sample between tmin= and tmax=", in.name)
	}
	return q, nameQ(q, in)
}

// nearestLine returns the line of a file that is closest to another, since Q is seldom estimated on every line.
func nearestLine(file *flow.File, to *plot.Line) (*plot.Line, error) {
	if to == nil {
		return nil, nil
	}
	nearest := &plot.Line{Direction: to.Direction, Number: math.Inf(1)}
	err := flow.Each(file, func(t *sutrace.Trace) error {
		if number := t.Get(lineWords[to.Direction]); math.Abs(number-to.Number) < math.Abs(nearest.Number-to.Number) {
			nearest.Number = number
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return nearest, file.Rewind()
}
