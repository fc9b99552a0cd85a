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

// source is a stream of traces that has been opened.
type source struct {
	flow.Traces
	name   string
	first  sutrace.Trace
	format sutrace.Format
}

// open opens stdin, and then the side files with the given keys. It leaves out those that are not given.
func (p plotter) open(keys ...string) ([]source, error) {
	in, err := p.Input(flow.AnyDomain)
	if err != nil {
		return nil, err
	}
	sources := []source{{in, "the input", in.Peek()[0], in.Format()}}
	for _, key := range keys {
		if name := p.file(key); name != "" {
			file, err := p.Open(name, flow.AnyDomain)
			if err != nil {
				return nil, err
			}
			if inDepth(&file.Peek()[0]) != inDepth(&sources[0].first) {
				return nil, fmt.Errorf("of %s and the input, one is in depth and the other in time", name)
			}
			sources = append(sources, source{file, name, file.Peek()[0], file.Format()})
		}
	}
	return sources, nil
}

func inDepth(t *sutrace.Trace) bool {
	const segyDepth = 25
	return t.Int(sutrace.Trid) == sutrace.TridDepth || t.Int(sutrace.Trid) == segyDepth
}

// sampling returns where a trace starts and its interval, in seconds or in metres.
func sampling(t *sutrace.Trace, depth bool) (start, interval float64, err error) {
	if !depth {
		return t.T0, t.Dt, t.CheckTimeSeries()
	}
	if d1, f1 := t.Get(sutrace.D1), t.Get(sutrace.F1); t.Kind() == sutrace.SU && d1 > 1e-6 && d1 < 1e6 && math.Abs(f1) < 1e7 {
		return f1, d1, nil
	}
	if t.Dt <= 0 {
		return 0, 0, fmt.Errorf("trace %d is in depth, but has no interval in d1 or dt", t.Number)
	}
	return 1e3 * t.T0, 1e3 * t.Dt, nil // SEG-Y keeps metres in place of milliseconds
}

// The words that may label traces, best first, and those that number a volume's lines.
var (
	labelWords = []sutrace.Word{sutrace.CDP, sutrace.Xline, sutrace.Iline, sutrace.Offset, sutrace.Gelev}
	lineWords  = [2]sutrace.Word{sutrace.Iline, sutrace.Xline}
	lineNames  = [2]string{"Inline", "Crossline"}
)

// labels names the positions that each gives a trace. Those that do not apply are empty.
func (p plotter) labels(line *plot.Line) []string {
	switch {
	case p.key.Given():
		return []string{p.key.Value.String()}
	case line != nil:
		return []string{"", lineNames[1], lineNames[0], "Offset", "", "Trace"}
	}
	return []string{"CDP", "", "", "Offset", "Receiver elevation", "Trace"}
}

// each visits the traces of a stream that keep accepts. Dead ones have their samples zeroed.
func (p plotter) each(in source, keep func(*sutrace.Trace) bool, visit func(plot.Trace, *sutrace.Trace)) error {
	var positions []float64
	return flow.Each(in, func(t *sutrace.Trace) error {
		if !keep(t) {
			return nil
		}
		start, interval, err := sampling(t, inDepth(&in.first))
		if err != nil {
			return fmt.Errorf("in %s, %w", in.name, err)
		}
		if t.Int(sutrace.Trid) == sutrace.TridDead {
			clear(t.Data)
		}
		if positions = positions[:0]; p.key.Given() {
			positions = append(positions, t.Scaled(p.key.Value))
		} else {
			for _, word := range labelWords {
				positions = append(positions, t.Scaled(word))
			}
			positions = append(positions, float64(t.Number))
		}
		visit(plot.Trace{Data: t.Data, T0: start, Dt: interval, Positions: positions}, t)
		return nil
	})
}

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
	traces      G
	line        *plot.Line // of a volume
	count       int        // of the traces asked for
	first, last sutrace.Header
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
		if v.count++; v.count == 1 {
			v.first = t.Header
		}
		v.last = t.Header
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

func (p plotter) readScene(withSpectra bool, keys ...string) (s scene, err error) {
	if s.sources, err = p.open(keys...); err != nil {
		return s, err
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

func (p plotter) displayOf(in source, line *plot.Line) plot.Display {
	d := p.display()
	d.Positions, d.Depth = p.labels(line), inDepth(&in.first)
	if line != nil {
		d.Line = fmt.Sprintf("%s %.0f", lineNames[line.Direction], line.Number)
	}
	return d
}
