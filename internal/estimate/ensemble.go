package estimate

import "math"

// Window is a span of two-way time, in seconds, on an ensemble's middle trace.
type Window struct{ Start, End float64 }

// Centre is the time that the window stands for.
func (w Window) Centre() float64 { return (w.Start + w.End) / 2 }

// Samples is the window's length at the sample interval dt.
func (w Window) Samples(dt float64) int { return int(math.Round((w.End - w.Start) / dt)) }

// Ensemble is a set of neighbouring traces that share one estimate.
type Ensemble struct {
	Traces []*Trace
	Dt     float64 // sample interval, s

	// Shift says how much later, in seconds, the bed at time t on the middle
	// trace lies on another. With it, windows hang from a horizon or follow
	// the dip. Nil means flat.
	Shift func(trace int, t float64) float64

	// Offsets says where each trace lies from the middle one, in traces along
	// the line and in lines across it. Nil means one after another on a line.
	Offsets [][2]int
}

// first is the sample of a trace at which a window starts.
func (e *Ensemble) first(trace int, w Window) int {
	start := w.Start - e.Traces[trace].T0
	if e.Shift != nil {
		start += e.Shift(trace, w.Centre())
	}
	return int(math.Round(start / e.Dt))
}

// Cut returns the samples of one trace inside a window, without copying or
// scaling them. It returns nil if the window leaves the trace or is wholly muted.
func (e *Ensemble) Cut(trace int, w Window) []float32 {
	t, first, n := e.Traces[trace], e.first(trace, w), w.Samples(e.Dt)
	if first < 0 || first+n > len(t.Data) || t.muted(first, first+n) == n {
		return nil
	}
	return t.Data[first : first+n]
}

// Live reports whether a window lies inside a trace and clear of its mutes.
func (e *Ensemble) Live(trace int, w Window) bool {
	t, first, n := e.Traces[trace], e.first(trace, w), w.Samples(e.Dt)
	// A taper hides this many samples at either end.
	edge := n / 16
	return first >= 0 && first+n <= len(t.Data) && t.muted(first+edge, first+n-edge) == 0
}
