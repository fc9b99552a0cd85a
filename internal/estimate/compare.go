package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
	"suq/internal/table"
)

// CompareOptions are the user's choices for [Compare]. Zero is the default of each.
type CompareOptions struct {
	FMin, FMax float64 // limits on the band, Hz
	Smooth     float64 // width of the running mean over the spectra, Hz
}

// Loss is the t* between two sets of windows. Its numbers are NaN if Status is noise or dead.
type Loss struct {
	TStar, SD  float64 // s
	FMin, FMax float64 // Hz
	Status     table.Status
}

// Compare measures the loss from one set of untapered windows to another by a named
// method that compares spectra: ratio, polyratio, match or centroid. Each set's
// spectra are averaged. It is for arrivals on different traces, as in a VSP.
func Compare(name string, upper, lower [][]float64, dt float64, o CompareOptions) Loss {
	n := math.NaN()
	m, ok := methods[name].(pairwise)
	if !ok {
		m = pairwise{measure: spectralRatio}
	}
	p := &Problem{Ensemble: Ensemble{Dt: dt}, FMin: o.FMin, FMax: o.FMax, Tuning: Tuning{Smooth: o.Smooth}}
	if len(upper) == 0 || len(lower) == 0 {
		return Loss{n, n, n, n, table.Dead}
	}
	// Each window becomes a trace of its own, at a time that only its set has.
	start := 0.0
	for _, set := range [][][]float64{upper, lower} {
		length := float64(len(set[0])) * dt
		p.Windows = append(p.Windows, Window{start, start + length})
		for _, window := range set {
			trace := NewTrace(dsp.Convert([]float32(nil), window), start)
			trace.mutes = nil // the silence around an arrival is no mute
			p.Traces = append(p.Traces, trace)
		}
		start += length
	}
	row := m.Estimate(p)[0]
	delay := row.T2 - row.T1
	return Loss{row.InvQ * delay, row.InvQSD * delay, row.FMin, row.FMax, row.Status}
}

// PeakFrequency is that of the attenuated Ricker spectrum that best fits one
// untapered window, and its standard deviation, in Hz. Both are NaN if none fits.
func PeakFrequency(window []float64, dt float64) (peak, sd float64) {
	const padding = 2 // so that a narrow peak has bins enough
	fft := dsp.Borrow(dsp.PowerOfTwo(padding * len(window)))
	defer fft.Return()
	power := fft.Power(nil, dsp.Tapered(nil, window, unitTaper(taperShape{len(window), userTaper})))
	f := floats.Span(make([]float64, max(2, len(power))), 0, 0.5/dt)[:len(power)]
	// Where most frequencies hold noise alone, their median is ln 2 of its mean.
	noise := dsp.Median(dsp.Convert([]float64(nil), power[len(power)/2:])) / math.Ln2
	floats.AddConst(-noise, power)
	peak, influence := rickerPeak(f, power, power)
	if math.IsNaN(peak) {
		return peak, peak
	}
	var variance float64
	for k, h := range influence {
		if h != 0 {
			variance += h * h * 2 * noise / power[k] * float64(fft.Len()) / float64(len(window)) / (1 - userTaper/2)
		}
	}
	return peak, math.Sqrt(variance)
}
