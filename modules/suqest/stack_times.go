package main

import (
	"errors"
	"fmt"
	"math"

	"suq/flow"
	"suq/internal/dsp"
	"suq/internal/estimate"
	"suq/sutrace"
)

// windows holds the parameters that say which times are compared.
type windows struct {
	win1, win2         *flow.Param[[]float64]
	length, tmin, tmax *flow.Param[float64]
	horizon            *flow.Param[sutrace.Word]
}

// enoughToSpare is how many sliding windows can do without their first few.
const enoughToSpare = 12

// Limits on windows, which keep the fit's size in bounds.
const (
	fewestSamples = 16 // in a window
	mostWindows   = 4096
)

func declareWindows(p *flow.Program) windows {
	return windows{
		win1:    p.Floats("win1", nil, "start and end of the upper window, for one estimate in place of a profile").Unit("s"),
		win2:    p.Floats("win2", nil, "start and end of the lower window").Unit("s"),
		length:  p.Float("window", 0, "length of the sliding windows, which overlap by half").Unit("s").Positive().Default("0.256, less on short traces"),
		tmin:    p.Float("tmin", math.Inf(-1), "start of the sliding windows").Unit("s").Default("the horizon, or one window below a top mute"),
		tmax:    p.Float("tmax", math.Inf(1), "their end").Unit("s").Default("the last sample"),
		horizon: p.Word("horizon", "", "header word with a horizon's time in ms, or 0 if unpicked; the times of windows count from it"),
	}
}

func (w windows) validate() error {
	if w.tmax.Value <= w.tmin.Value {
		return w.tmax.Errorf("must be later than tmin")
	}
	if !w.win1.Given() && !w.win2.Given() {
		return nil
	}
	if !w.win1.Given() || !w.win2.Given() {
		return errors.New("an estimate between two windows needs both win1=A,B and win2=C,D")
	}
	for _, win := range []*flow.Param[[]float64]{w.win1, w.win2} {
		if len(win.Value) != 2 || win.Value[1] <= win.Value[0] {
			return win.Errorf("takes a start and a later end, in seconds")
		}
	}
	if w.win2.Value[0] <= w.win1.Value[0] || w.win2.Value[1] <= w.win1.Value[1] {
		return w.win2.Errorf("must start and end later than win1")
	}
	for _, sliding := range []*flow.Param[float64]{w.length, w.tmin, w.tmax} {
		if sliding.Given() {
			return sliding.Errorf("is for sliding windows; leave it out, or win1 and win2")
		}
	}
	return nil
}

// hang makes the windows follow the horizon, and returns its time at the middle
// trace. A trace without a pick is left out.
func (w windows) hang(p *estimate.Problem, e *flow.Ensemble) (datum float64) {
	if !w.horizon.Given() {
		return 0
	}
	pick := func(trace int) float64 { return e.Traces[trace].Scaled(w.horizon.Value) / 1e3 }
	var picks []float64
	for i, t := range e.Traces {
		if time := pick(i); time != 0 && time >= min(0, t.T0) && time < endOf(t) {
			picks = append(picks, time)
		} else {
			p.Traces[i] = estimate.NewTrace(nil, t.T0)
		}
	}
	if datum = dsp.Median(picks); p.Traces[e.Middle].Data != nil {
		datum = pick(e.Middle)
	}
	p.Shift = func(trace int, _ float64) float64 { return pick(trace) - datum }
	return datum
}

// endOf is the time at which a trace's last sample stops holding.
func endOf(t *sutrace.Trace) float64 { return t.T0 + float64(len(t.Data))*t.Dt }

// lay sets a problem's windows on the middle trace, with times that count from datum.
func (w windows) lay(p *estimate.Problem, t *sutrace.Trace, datum float64) error {
	if !w.win1.Given() {
		return w.slide(p, t, datum)
	}
	for _, win := range []*flow.Param[[]float64]{w.win1, w.win2} {
		window := estimate.Window{Start: datum + win.Value[0], End: datum + win.Value[1]}
		// A horizon may carry a window off the trace here and there, which leaves it dead.
		outside := window.Start < t.T0-t.Dt/2 || window.End > endOf(t)+t.Dt/2
		if outside && !w.horizon.Given() || window.End-window.Start > endOf(t)-t.T0+t.Dt {
			return win.Errorf("lies outside trace %d, which %s", t.Number, extent(t))
		}
		if n := window.Samples(t.Dt); n < fewestSamples {
			return win.Errorf("holds %d samples; a spectrum needs %d", n, fewestSamples)
		}
		p.Windows = append(p.Windows, window)
	}
	return nil
}

func extent(t *sutrace.Trace) string { return fmt.Sprintf("runs from %.6g to %.6g s", t.T0, endOf(t)) }

func (w windows) slide(p *estimate.Problem, t *sutrace.Trace, datum float64) error {
	origin := datum
	if w.tmin.Given() {
		origin += w.tmin.Value
	} else if !w.horizon.Given() {
		origin = t.T0
	}
	from, to := max(origin, t.T0), min(datum+w.tmax.Value, endOf(t))
	if !w.horizon.Given() {
		origin = from
	}
	length := estimate.DefaultWindow(len(t.Data), t.Dt)
	if w.length.Given() {
		length = w.length.Value
	}
	switch {
	case length < fewestSamples*t.Dt*(1-1e-6):
		return w.length.Errorf("holds %.0f samples; a spectrum needs %d", length/t.Dt, fewestSamples)
	case 2*(to-from)/length > mostWindows:
		return w.length.Errorf("makes more than %d windows on trace %d; lengthen them, or give tmin and tmax", mostWindows, t.Number)
	}
	p.Sliding, p.Windows = true, estimate.Slide(origin, from, to, length, t.Dt)
	// Just below a top mute, a stack has low fold and stretch, and its spectrum misleads.
	if len(p.Windows) >= enoughToSpare && !w.tmin.Given() && !w.horizon.Given() {
		p.Guard = estimate.DefaultWindow(len(t.Data), t.Dt)
	}
	if len(p.Windows) >= 2 {
		return nil
	}
	for _, limit := range []*flow.Param[float64]{w.length, w.tmin, w.tmax} {
		if limit.Given() && !w.horizon.Given() {
			return limit.Errorf("leaves no room for two windows of %.6g s on trace %d, which %s", length, t.Number, extent(t))
		}
	}
	// Too little of this trace is left, and windows that run off it are dead.
	length = min(length, estimate.DefaultWindow(len(t.Data), t.Dt))
	p.Windows = []estimate.Window{{Start: endOf(t) - length/2, End: endOf(t) + length/2}, {Start: endOf(t), End: endOf(t) + length}}
	return nil
}
