package arrival

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
	"suq/internal/estimate"
	"suq/internal/estimate/pulse"
	"suq/internal/table"
)

// Options say how arrivals are measured.
type Options struct {
	estimate.CompareOptions
	Method   string  // "pulse", "peak", or one that [estimate.Compare] takes
	Window   float64 // s; zero suits it to the arrivals' period
	Evidence bool    // fill [Result.Fits]
}

// Arrival is one event on one trace.
type Arrival struct {
	Trace, Event int     // counted from 0
	Time         float64 // s
	TStar, SD    float64 // the loss as measured, and its standard deviation, s
	Fitted       float64 // the loss that the estimated Q gives its ray, s

	sign  float64
	onset float64 // when the Nyquist frequency arrives, s, up to a delay that all arrivals share
	// source is how the source's unknown enters TStar: 1 where losses are known up to a constant.
	source float64
}

// Result is the estimate for one well or gather.
type Result struct {
	Rows     []table.Row // shallow first
	Fits     []table.Fit // the evidence for each row, or none
	Arrivals []Arrival   // those that were used
	Length   float64     // of the window around each, s
	Warning  string      // what the user should know about the data, if anything
}

// window is the span of time cut around each pick, in seconds.
type window struct{ lead, tail float64 }

// window suits the span to a period. Attenuation drags a pulse's tail out, so
// more lies after the pick than before.
func (o Options) window(period, periods float64) window {
	const leadShare = 0.38
	length := o.Window
	if length == 0 {
		length = periods * period
	}
	return window{leadShare * length, (1 - leadShare) * length}
}

func (w window) length() float64 { return w.lead + w.tail }

func (w window) samples(dt float64) int { return int(math.Round(w.length() / dt)) }

func (w window) cut(t Trace, time float64) []float64 {
	return t.Cut(t.Index(time-w.lead), w.samples(t.Dt))
}

// measurement is the loss of each arrival that could be measured.
type measurement struct {
	arrivals   []Arrival
	fmin, fmax float64
	// tuning is, for each event, the error in t* that all its arrivals share because
	// its waveform is not the other events', s.
	tuning []float64
}

// measure finds the losses of the arrivals, or returns nil if they share no usable band.
// Whatever the method, the pulse fit finds the band and the arrivals that are spoilt.
func measure(traces []Trace, arrivals []Arrival, w window, o Options) *measurement {
	const mostMisfit = 0.6
	dt := traces[0].Dt
	windows, noise, events := make([][]float64, len(arrivals)), make([]float64, len(arrivals)), make([]int, len(arrivals))
	for j, a := range arrivals {
		windows[j], events[j] = w.cut(traces[a.Trace], a.Time), a.Event
		noise[j] = background(traces[a.Trace], a.Time, windows[j])
	}
	options := pulse.Options{Dt: dt, FMin: o.FMin, FMax: o.FMax, Noise: noise}
	fit, ok := pulse.Arrivals(windows, options)
	if !ok {
		return nil
	}
	tuning := fit.SharedError(events)
	if !fit.Steady(events) {
		return nil
	}
	m := &measurement{fmin: fit.FMin, fmax: fit.FMax, tuning: tuning}
	refitEvents(fit.Arrivals, windows, events, tuning, options)
	reference := [][]float64{clearest(windows, fit)}
	for j, a := range arrivals {
		// Other methods' errors include the reference's, which all share, so these are the better weights.
		a.TStar, a.SD, a.source = fit.Arrivals[j].TStar, fit.Arrivals[j].SD, 1
		a.onset = traces[a.Trace].Time(traces[a.Trace].Index(a.Time-w.lead)) + fit.Arrivals[j].Delay
		switch o.Method {
		case "", "pulse":
		case "peak":
			a.TStar, a.source = peakLoss(windows[j], dt)
		default:
			a.TStar = estimate.Compare(o.Method, reference, windows[j:j+1], dt, o.CompareOptions).TStar
		}
		if fit.Arrivals[j].Misfit <= mostMisfit && a.SD > 0 && !math.IsInf(a.SD+a.TStar, 0) && !math.IsNaN(a.TStar) {
			m.arrivals = append(m.arrivals, a)
		}
	}
	if len(m.arrivals) < 2 {
		return nil
	}
	return m
}

// refitEvents measures again, with a waveform of its own, each event whose tuning stands
// out of the noise, so that thin beds do not bend its change of loss with offset. Its
// mean loss stays as it was.
func refitEvents(found []pulse.Arrival, windows [][]float64, events []int, tuning []float64, o pulse.Options) {
	const evident = 2 // standard deviations of the event's mean loss
	noise := o.Noise
	for first, end := 0, 0; first < len(events); first = end {
		end, _ = slices.BinarySearch(events, events[first]+1)
		joint, information := found[first:end], 0.0
		for _, a := range joint {
			information += 1 / (a.SD * a.SD)
		}
		if tuning[events[first]]*math.Sqrt(information) < evident {
			continue
		}
		o.Noise = noise[first:end]
		own, ok := pulse.Arrivals(windows[first:end], o)
		if !ok || !own.Steady(events[first:end]) {
			continue
		}
		var shift float64
		for j, a := range joint {
			shift += (a.TStar - own.Arrivals[j].TStar) / (a.SD * a.SD) / information
		}
		for j, a := range own.Arrivals {
			joint[j].TStar, joint[j].SD, joint[j].Misfit = a.TStar+shift, a.SD, a.Misfit
		}
	}
}

// background is the variance of whatever surrounds an arrival: noise, or other
// events. It is never taken as far below the arrival, which no model fits exactly.
func background(t Trace, time float64, window []float64) float64 {
	const reach, normalMAD, floor = 3, 0.6745, 1e-4
	n := len(window)
	sizes := make([]float64, 0, 2*reach*n)
	for _, v := range t.Cut(t.Index(time)-reach*n, 2*reach*n) {
		if v != 0 {
			sizes = append(sizes, math.Abs(v))
		}
	}
	level := dsp.Median(sizes) / normalMAD
	return level*level + floor*floats.Dot(window, window)/float64(n)
}

// peakLoss measures an arrival by the peak fp of its spectrum. For a Ricker source
// that peaks at fm, t* = (2/pi) (1/fp - fp/fm^2) (Oliveira and others, "Joining quality
// factor estimation and redatuming operator to improve seismic resolution", eq. 10).
// That is linear in 1/fm^2, so the fit finds it from all offsets as eq. 7 does from two.
func peakLoss(window []float64, dt float64) (tstar, source float64) {
	fp, _ := estimate.PeakFrequency(window, dt)
	return 2 / (math.Pi * fp), 2 * fp / math.Pi
}

// clearest is the window whose loss is best known.
func clearest(windows [][]float64, fit *pulse.Fit) []float64 {
	best := 0
	for j, a := range fit.Arrivals {
		if a.SD < fit.Arrivals[best].SD {
			best = j
		}
	}
	return windows[best]
}

// regression sets up the fit of t* to the time that each arrival spends in each of
// so many layers. The unknowns are each layer's 1/Q, the source's, and then extra ones.
func (m *measurement) regression(path func(Arrival) []float64, layers, extra int) *regression {
	const anyInvQ = 1 // keeps a layer that the rays barely see from making the fit singular
	r := newRegression(len(m.arrivals), layers+1+extra)
	for j, a := range m.arrivals {
		copy(r.design.RawRowView(j), path(a))
		r.design.Set(j, layers, a.source)
		r.y[j], r.sd[j] = a.TStar, a.SD
	}
	for k := range layers {
		r.expect(k, anyInvQ)
	}
	return r
}

// explain returns the arrivals with the source's part taken out of their losses.
func (m *measurement) explain(r *regression, s *solution, layers int) []Arrival {
	arrivals := make([]Arrival, len(m.arrivals))
	for j, a := range m.arrivals {
		a.TStar -= a.source * s.x[layers]
		a.Fitted = floats.Dot(r.design.RawRowView(j)[:layers], s.x[:layers])
		arrivals[j] = a
	}
	return arrivals
}

// fill records unknown k of a solution in a row.
func (m *measurement) fill(row *table.Row, s *solution, k int) {
	row.Estimate(s.x[k], math.Sqrt(s.covariance.At(k, k)))
	row.FMin, row.FMax = m.fmin, m.fmax
}
