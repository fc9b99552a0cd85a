package arrival

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"suq/internal/dsp"
	"suq/internal/table"
)

// ratio compares the mean spectra of two sets of arrivals.
type ratio struct {
	upper, lower meanSpectrum
	df           float64
	first        int       // the band's first bin
	f, log       []float64 // through the band: frequency, and ln(lower / upper)
}

// meanSpectrum is that of a few arrivals of equal energy.
type meanSpectrum struct {
	signal, floor []float64 // smoothed amplitudes of the arrivals, and of the noise
	time, fitted  float64   // their mean time and fitted loss, s
}

func newRatio(traces []Trace, w window, o Options, upper, lower []Arrival) *ratio {
	const padding = 4
	dt := traces[0].Dt
	fft := dsp.Borrow(dsp.PowerOfTwo(padding * w.samples(dt)))
	defer fft.Return()
	r := &ratio{df: 1 / (float64(fft.Len()) * dt)}
	reach := int(min(o.Smooth/r.df/2, float64(fft.Bins())))
	r.upper, r.lower = average(fft, traces, w, reach, upper), average(fft, traces, w, reach, lower)
	first, end := r.aboveFloor(max(o.FMin, 1/w.length()), o.FMax)
	r.first = first
	for k := first; k < end; k++ {
		r.f, r.log = append(r.f, float64(k)*r.df), append(r.log, math.Log(r.lower.signal[k]/r.upper.signal[k]))
	}
	return r
}

// average smooths over reach bins to each side.
func average(fft *dsp.FFT, traces []Trace, w window, reach int, arrivals []Arrival) (m meanSpectrum) {
	const taperShare = 0.2
	signal, floor, count := make([]float64, fft.Bins()), make([]float64, fft.Bins()), float64(len(arrivals))
	taper := dsp.Tukey(w.samples(traces[0].Dt), taperShare)
	add := func(sum, window []float64, scale float64) {
		for k, power := range fft.Power(nil, dsp.Tapered(nil, window, taper)) {
			sum[k] += scale * math.Sqrt(power)
		}
	}
	for _, a := range arrivals {
		t := traces[a.Trace]
		window := w.cut(t, a.Time)
		scale := 1 / floats.Norm(window, 2) / count
		add(signal, window, scale)
		// The noise is the quieter of what comes before the arrival and what ends the trace.
		noise := w.cut(t, t.End()-w.tail)
		if early := a.Time - 2*w.length(); t.Recorded(early-w.lead, early) {
			if before := w.cut(t, early); floats.Norm(before, 2) < floats.Norm(noise, 2) {
				noise = before
			}
		}
		add(floor, noise, scale)
		m.time, m.fitted = m.time+a.Time/count, m.fitted+a.Fitted/count
	}
	m.signal, m.floor = dsp.RunningMean(nil, signal, reach), dsp.RunningMean(nil, floor, max(reach, 2*fft.Len()/len(taper)))
	return m
}

// aboveFloor returns the run of bins, around the lower spectrum's peak, in which both
// spectra stand clear of their noise and of what leaks from their peaks.
func (r *ratio) aboveFloor(fmin, fmax float64) (first, end int) {
	const clearance, leakage = 3, 0.02
	upperPeak, lowerPeak := floats.Max(r.upper.signal), floats.Max(r.lower.signal)
	usable := func(k int) bool {
		f := float64(k) * r.df
		return k < len(r.lower.signal) && f >= fmin && (fmax == 0 || f <= fmax) &&
			r.upper.signal[k] > max(clearance*r.upper.floor[k], leakage*upperPeak) &&
			r.lower.signal[k] > max(clearance*r.lower.floor[k], leakage*lowerPeak)
	}
	highest := 0.0
	for k, signal := range r.lower.signal {
		if usable(k) && signal > highest {
			first, end, highest = k, k, signal
		}
	}
	for usable(first - 1) {
		first--
	}
	for usable(end) {
		end++
	}
	return first, end
}

// delay is the time from the upper arrivals to the lower.
func (r *ratio) delay() float64 { return r.lower.time - r.upper.time }

// estimate fills a row from the slope of the ratio (Haase and Stewart, "Q-factor estimation
// from borehole seismic data: Ross Lake, Saskatchewan", eq. 1). Frequencies closer than
// resolution Hz are not independent. The row is left alone if the band is too narrow.
func (r *ratio) estimate(row *table.Row, resolution float64) {
	const fewestLooks = 3
	looks := float64(len(r.f)) * r.df / resolution
	if looks <= fewestLooks || r.delay() <= 0 {
		return
	}
	_, slope := stat.LinearRegression(r.f, r.log, nil, false)
	tstar := -slope / math.Pi
	sd := math.Sqrt(stat.PopVariance(r.untilted(tstar), nil)/(looks-2)/stat.PopVariance(r.f, nil)) / math.Pi
	row.Estimate(tstar/r.delay(), sd/r.delay())
	row.FMin, row.FMax = r.f[0], r.f[len(r.f)-1]
	r.lower.fitted = r.upper.fitted + tstar
}

// untilted is the log ratio with a loss taken out.
func (r *ratio) untilted(tstar float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(r.f)), r.log, math.Pi*tstar, r.f)
}

// evidence returns the spectra, the line that the fitted losses predict, and the scatter
// of the ratio about the lines of other values of the row's 1/Q.
func (r *ratio) evidence(row table.Row) table.Fit {
	const trials, deviations = 81, 4
	bins := len(r.upper.signal)
	fit := table.Fit{
		F: floats.Span(make([]float64, bins), 0, float64(bins-1)*r.df), Upper: r.upper.signal, Lower: r.lower.signal,
		Fitted: slices.Repeat([]float64{math.NaN()}, bins),
	}
	if len(r.f) == 0 || math.IsNaN(row.InvQ) {
		return fit
	}
	tstar := r.lower.fitted - r.upper.fitted
	intercept := stat.Mean(r.untilted(tstar), nil)
	for i, f := range r.f {
		fit.Fitted[r.first+i] = intercept - math.Pi*f*tstar
	}
	reach := max(deviations*row.InvQSD, 0.75*math.Abs(row.InvQ))
	fit.InvQ = floats.Span(make([]float64, trials), row.InvQ-reach, row.InvQ+reach)
	for _, invQ := range fit.InvQ {
		fit.Misfit = append(fit.Misfit, stat.PopVariance(r.untilted(tstar+(invQ-row.InvQ)*r.delay()), nil))
	}
	return fit
}

// ends returns up to count arrivals from each end of a series, or nil if it has only one.
func ends(series []Arrival, count int) (first, last []Arrival) {
	if count = min(count, len(series)/2); count == 0 {
		return nil, nil
	}
	return series[:count], series[len(series)-count:]
}

// shown is how many arrivals' spectra are averaged for the evidence.
const shown = 5
