package scan

import (
	"math"
	"slices"

	"suq/internal/dsp"
	"suq/internal/estimate"
)

const (
	// The paper's windows are five cycles long. A taper makes less of a window
	// count, so these are a little longer.
	cycles = 7
	// FewestSamples is the shortest window that has a spectrum worth the name.
	FewestSamples = 16
	// MostWindows bounds the cost of the joint pick, which grows as its cube.
	MostWindows = 200
)

// windows returns the time windows of a place. All have one length.
func (o Options) windows(s Section) []estimate.Window {
	span, dt := s.liveSpan(), s.Dt
	span.Start, span.End = max(span.Start, o.TMin), min(span.End, o.TMax)
	if span.End-span.Start < FewestSamples*dt {
		return nil
	}
	n := max(int(math.Round(min(o.Window, s.end()+dt)/dt)), FewestSamples)
	if o.Window == 0 {
		n = s.windowSamples(span)
	}
	length := float64(n) * dt
	centres := o.Times
	if centres == nil {
		// Whole multiples of the step, so that neighbouring places share their times.
		step := float64(n/2) * dt
		step *= math.Ceil((span.End - span.Start) / step / MostWindows)
		for k := math.Ceil((span.Start + length/2 - dt) / step); k*step+length/2 <= span.End+dt/2; k++ {
			centres = append(centres, k*step)
		}
	}
	windows := make([]estimate.Window, len(centres))
	for j, t := range centres {
		windows[j] = estimate.Window{Start: t - length/2, End: t + length/2}
	}
	return windows
}

// windowSamples is the first of 32, 48, 64, 96, ... samples to hold enough cycles.
// So coarse a ladder gives most places of a survey the same windows.
func (s Section) windowSamples(span estimate.Window) int {
	want := min(cycles/s.meanFrequency(span), (span.End-span.Start)/3) / s.Dt
	for n := 2 * FewestSamples; ; n *= 2 {
		if float64(n) >= want {
			return n
		}
		if float64(n+n/2) >= want {
			return n + n/2
		}
	}
}

// meanFrequency is the centroid, in Hz, of the squared power spectrum of a few
// traces. Squaring keeps a wide floor of noise from drawing it upward.
func (s Section) meanFrequency(span estimate.Window) float64 {
	const traces, smoothing = 8, 64 // the spectrum is smoothed over 1/64 of its width each way
	dt := s.Dt
	fft := dsp.NewFFT(dsp.FastLen(span.Samples(dt)))
	sum := make([]float64, fft.Bins())
	var live []*estimate.Trace
	for _, t := range s.Traces {
		if t.Scale > 0 {
			live = append(live, t)
		}
	}
	var x, power []float64
	for i := 0; i < len(live); i += max(len(live)/traces, 1) {
		t := live[i]
		first := min(max(int((span.Start-t.T0)/dt), 0), len(t.Data))
		x = dsp.Convert(x, t.Data[first:])
		removeMean(x)
		power = fft.Power(power, x)
		for k, p := range power {
			sum[k] += p * t.Scale * t.Scale
		}
	}
	var moment, total float64
	for k, p := range dsp.RunningMean(nil, sum, len(sum)/smoothing) {
		moment += float64(k) * p * p
		total += p * p
	}
	if moment == 0 {
		return 0.5 / dt
	}
	return moment / total / (float64(fft.Len()) * dt)
}

// liveSpan runs from the first sample after time zero that is not muted on every
// trace to the last. If there is none, it starts at infinity.
func (s Section) liveSpan() estimate.Window {
	span := estimate.Window{Start: math.Inf(1)}
	for _, t := range s.Traces {
		first := slices.IndexFunc(t.Data, func(x float32) bool { return x != 0 })
		if first < 0 {
			continue
		}
		end := len(t.Data)
		for t.Data[end-1] == 0 {
			end--
		}
		span.Start = min(span.Start, max(t.T0+float64(first)*s.Dt, 0))
		span.End = max(span.End, t.T0+float64(end)*s.Dt)
	}
	return span
}

// end is the time at which the longest trace ends.
func (s Section) end() float64 {
	end := 0.0
	for _, t := range s.Traces {
		end = max(end, t.T0+float64(len(t.Data))*s.Dt)
	}
	return end
}
