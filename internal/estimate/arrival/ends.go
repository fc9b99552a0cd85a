package arrival

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"suq/internal/dsp"
	"suq/internal/table"
)

// compareEnds estimates each row from the ratio of the mean spectra of its shallowest
// and deepest receivers (Haase and Stewart, "Q-factor estimation from borehole seismic
// data: Ross Lake, Saskatchewan", eq. 1).
func (w *well) compareEnds() {
	const padding = 4
	dt := w.traces[0].Dt
	fft := dsp.Borrow(dsp.PowerOfTwo(padding * w.window.samples(dt)))
	defer fft.Return()
	df := 1 / (float64(fft.Len()) * dt)
	for k := range w.Rows {
		row := &w.Rows[k]
		row.InvQ, row.InvQSD, row.FMin, row.FMax, row.Status = math.NaN(), math.NaN(), math.NaN(), math.NaN(), table.Noise
		inside := w.within(*row)
		count := min(w.Ends, len(inside)/2)
		if count == 0 {
			continue
		}
		upper, lower := w.meanSpectrum(fft, df, inside[:count]), w.meanSpectrum(fft, df, inside[len(inside)-count:])
		var f, ratio []float64
		for bin, end := w.aboveFloor(upper, lower, df); bin < end; bin++ {
			f, ratio = append(f, float64(bin)*df), append(ratio, math.Log(lower.signal[bin]/upper.signal[bin]))
		}
		// The window and the smoother each make neighbouring frequencies alike.
		looks := float64(len(f)) * df / max(1/(w.window.lead+w.window.tail), w.Smooth)
		if time := lower.time - upper.time; looks > 3 && time > 0 {
			slope, sd := fitLine(f, ratio, looks)
			row.Estimate(-slope/(math.Pi*time), sd/(math.Pi*time))
			row.FMin, row.FMax = f[0], f[len(f)-1]
		}
	}
}

// endSpectrum is the mean of a few equalised arrivals.
type endSpectrum struct {
	signal, floor []float64 // smoothed amplitudes of the arrivals, and of the noise
	time          float64
}

func (w *well) meanSpectrum(fft *dsp.FFT, df float64, arrivals []Arrival) endSpectrum {
	const taperShare = 0.2
	var e endSpectrum
	signal, floor := make([]float64, fft.Bins()), make([]float64, fft.Bins())
	taper := dsp.Tukey(w.window.samples(w.traces[0].Dt), taperShare)
	add := func(sum, window []float64, scale float64) {
		for k, power := range fft.Power(nil, dsp.Tapered(nil, window, taper)) {
			sum[k] += scale * math.Sqrt(power)
		}
	}
	for _, a := range arrivals {
		t := w.traces[a.Trace]
		window := w.window.cut(t, a.Time)
		scale := 1 / floats.Norm(window, 2)
		add(signal, window, scale)
		// The noise is what comes before the arrival, or where that is not recorded, at the trace's end.
		quiet := a.Time - 2*(w.window.lead+w.window.tail)
		if quiet-w.window.lead < t.T0 {
			quiet = t.End() - w.window.tail
		}
		add(floor, w.window.cut(t, quiet), scale)
		e.time += floats.Sum(w.path(a)) / float64(len(arrivals))
	}
	reach := int(min(w.Smooth/df/2, float64(len(signal))))
	e.signal, e.floor = dsp.RunningMean(nil, signal, reach), dsp.RunningMean(nil, floor, max(reach, 2*fft.Len()/len(taper)))
	return e
}

// aboveFloor returns the run of bins, around the deep spectrum's peak, in which both
// spectra stand clear of their noise and of what leaks from their peaks.
func (w *well) aboveFloor(upper, lower endSpectrum, df float64) (first, end int) {
	const clearance, leakage = 3, 0.02
	usable := make([]bool, len(lower.signal))
	upperPeak, lowerPeak := floats.Max(upper.signal), floats.Max(lower.signal)
	best := -1
	for k := range usable {
		f := float64(k) * df
		usable[k] = f >= max(w.FMin, 1/(w.window.lead+w.window.tail)) && (w.FMax == 0 || f <= w.FMax) &&
			upper.signal[k] > max(clearance*upper.floor[k], leakage*upperPeak) &&
			lower.signal[k] > max(clearance*lower.floor[k], leakage*lowerPeak)
		if usable[k] && (best < 0 || lower.signal[k] > lower.signal[best]) {
			best = k
		}
	}
	if best < 0 {
		return 0, 0
	}
	for first = best; first > 0 && usable[first-1]; first-- {
	}
	for end = best; end < len(usable) && usable[end]; end++ {
	}
	return first, end
}

// fitLine returns the least-squares slope through points that are worth so many
// independent ones, and its standard deviation.
func fitLine(x, y []float64, looks float64) (slope, sd float64) {
	intercept, slope := stat.LinearRegression(x, y, nil, false)
	var misfit float64
	for i := range x {
		left := y[i] - intercept - slope*x[i]
		misfit += left * left / float64(len(x))
	}
	return slope, math.Sqrt(misfit / (looks - 2) / stat.PopVariance(x, nil))
}
