package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"suq/flow"
	"suq/internal/bandwidth"
	"suq/internal/plot"
	"suq/sutrace"
)

// askedLine is the line of a volume that the user named, or nil.
func (p plotter) askedLine() *plot.Line {
	for direction, number := range []*flow.Param[int]{p.iline, p.xline} {
		if number.Given() {
			return &plot.Line{Direction: direction, Number: float64(number.Value)}
		}
	}
	return nil
}

func onLine(t *sutrace.Trace, line *plot.Line) bool {
	return line == nil || t.Get(lineWords[line.Direction]) == line.Number
}

// view is what a picture shows of a stream.
type view[G plot.Gatherer] struct {
	traces G
	line   *plot.Line // of a volume
	count  int        // of the traces asked for
}

// look gathers the traces asked for, and offers them to sample, unless it is nil.
func look[G plot.Gatherer](p plotter, in source, gatherer func() G, sample *bandwidth.Sample) (v view[G], err error) {
	asked, span, survey := p.askedLine(), p.traces.Value, plot.NewSurvey(gatherer)
	low, high, total := math.Inf(1), math.Inf(-1), 0
	wanted := func(t *sutrace.Trace) bool {
		if total++; asked != nil {
			number := t.Get(lineWords[asked.Direction])
			low, high = min(low, number), max(high, number)
		}
		return onLine(t, asked) && (span == nil || t.Number >= span[0] && t.Number <= span[1])
	}
	err = p.each(in, wanted, func(trace plot.Trace, t *sutrace.Trace) {
		v.count++
		survey.Add(trace, [2]float64{t.Get(sutrace.Iline), t.Get(sutrace.Xline)})
		if sample != nil {
			sample.Add(trace.Data, trace.T0, trace.Dt)
		}
	})
	v.traces, v.line = survey.Choose()
	v.line = cmp.Or(asked, v.line)
	switch {
	case err != nil:
	case v.count == 0 && span != nil:
		err = fmt.Errorf("traces= leaves nothing to draw: %s has %d", in.name, total)
	case v.count == 0:
		err = fmt.Errorf("%s has no %s=%.0f; its lines run from %.0f to %.0f", in.name, lineWords[asked.Direction], asked.Number, low, high)
	case v.traces.Empty():
		err = errors.New(in.name + " has no sample between tmin= and tmax=")
	}
	return v, err
}

func (p plotter) newSection() *plot.Section {
	width, height := p.size()
	return plot.NewSection(width, height, p.tmin.Value, p.tmax.Value)
}

func (p plotter) newQSection() *plot.QSection {
	width, height := p.size()
	return plot.NewQSection(width, height, p.tmin.Value, p.tmax.Value)
}

// scene is stdin and the side file that matches it trace for trace, if there is one.
type scene struct {
	sources []source
	views   []view[*plot.Section]
	samples []*bandwidth.Sample // nil unless spectra were asked for
	display plot.Display
}

func (p plotter) readScene(withSpectra bool, sideFile string) (s scene, err error) {
	in, err := p.openInput()
	if err != nil {
		return s, err
	}
	if s.sources = []source{in}; sideFile != "" {
		side, err := p.openBeside(in, sideFile)
		if err != nil {
			return s, err
		}
		s.sources = append(s.sources, side)
	}
	n := len(s.sources)
	s.views, s.samples = make([]view[*plot.Section], n), make([]*bandwidth.Sample, n)
	if withSpectra && inDepth(&s.sources[0].first) {
		return s, errors.New("the input is in depth, and spectra need time")
	}
	faults := make([]error, n)
	err = flow.Parallel(p.Threads, n, func(_, i int) error {
		if withSpectra {
			s.samples[i] = new(bandwidth.Sample)
		}
		s.views[i], faults[i] = look(p, s.sources[i], p.newSection, s.samples[i])
		return nil
	})
	if err = cmp.Or(err, cmp.Or(faults...)); err != nil {
		return s, err
	}
	if n > 1 && s.views[0].count != s.views[1].count {
		return s, fmt.Errorf("the input has %d traces and %s has %d; they must match trace for trace",
			s.views[0].count, s.sources[1].name, s.views[1].count)
	}
	s.display = p.displayOf(s.sources[0], s.views[0].line)
	return s, nil
}

// readPair reads stdin and before=, and readies their amplitudes for one scale.
func (p plotter) readPair(withSpectra bool) (scene, error) {
	s, err := p.readScene(withSpectra, p.file("before"))
	if err != nil {
		return s, err
	}
	after, before := s.views[0].traces, s.views[1].traces
	if s.display.Balanced = p.balance.Value || !p.balance.Given() && after.Drowns(before); s.display.Balanced {
		after.Balance(before)
	}
	after.Gain(p.tpow.Value)
	before.Gain(p.tpow.Value)
	return s, nil
}

func (p plotter) displayOf(in source, line *plot.Line) plot.Display {
	d := p.display()
	d.Positions, d.Depth = p.labels(line), inDepth(&in.first)
	if line != nil {
		d.Line = fmt.Sprintf("%s %.0f", lineNames[line.Direction], line.Number)
	}
	return d
}
