package main

import (
	"fmt"
	"math"

	"suq/flow"
	"suq/internal/place"
	"suq/internal/plot"
	"suq/sutrace"
)

// source is a stream of traces that has been opened.
type source struct {
	flow.Traces
	name   string
	first  sutrace.Trace
	format sutrace.Format
	holdsQ bool
}

func (p plotter) openInput() (source, error) {
	in, err := p.Input(flow.AnyDomain)
	if err != nil {
		return source{}, err
	}
	return source{Traces: in, name: "the input", first: in.Peek()[0], format: in.Format()}, nil
}

// openBeside opens a file that is drawn with the input.
func (p plotter) openBeside(in source, name string) (source, error) {
	file, err := p.Open(name, flow.AnyDomain)
	if err != nil {
		return source{}, err
	}
	if inDepth(&file.Peek()[0]) != inDepth(&in.first) {
		return source{}, fmt.Errorf("of %s and the input, one is in depth and the other in time", name)
	}
	return source{Traces: file, name: name, first: file.Peek()[0], format: file.Format()}, nil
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
	number := place.Number.Of
	if in.holdsQ {
		number = place.Number.Described
	}
	return flow.Each(in, func(t *sutrace.Trace) error {
		if !keep(t) {
			return nil
		}
		start, interval, err := sampling(t, inDepth(&in.first))
		if _, isFile := in.Traces.(*flow.File); err != nil && isFile {
			return fmt.Errorf("%s: %w", in.name, err)
		} else if err != nil {
			return err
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
			positions = append(positions, number(t).X)
		}
		visit(plot.Trace{Data: t.Data, T0: start, Dt: interval, Positions: positions}, t)
		return nil
	})
}
