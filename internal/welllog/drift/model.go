package drift

import (
	"math"
	"math/cmplx"

	"suq/internal/dsp"
	"suq/internal/synthetic"
	"suq/internal/welllog"
)

// A Sampling is a grid of two-way times, in seconds.
type Sampling struct {
	T0, Dt float64
	NS     int
}

func (s Sampling) time(i int) float64 { return s.T0 + float64(i)*s.Dt }

// Reflectivity returns the log's reflection coefficients at their seismic times.
func Reflectivity(w *welllog.Well, s Sampling) []float32 {
	return s.place(w.Interfaces(w.Span()), func(depth float64) float64 { return 2 * w.Time(depth) })
}

// place samples interfaces without aliasing: it bins them finely, then filters.
func (s Sampling) place(interfaces []welllog.Interface, time func(depth float64) float64) []float32 {
	const fine, reach = 8, 8 * dsp.SincReach
	bins := make([]float64, fine*s.NS+2*reach)
	for _, in := range interfaces {
		if at := (time(in.Depth)-s.T0)/s.Dt*fine + reach; at >= 0 && at < float64(len(bins)-1) {
			i, share := int(at), at-math.Floor(at)
			bins[i] += (1 - share) * in.Coefficient
			bins[i+1] += share * in.Coefficient
		}
	}
	var sinc [2 * reach]float64
	for k := range sinc {
		sinc[k] = dsp.Interpolate([]float64{1}, float64(k-reach)/fine)
	}
	trace := make([]float32, s.NS)
	for i := range trace {
		sum := 0.0
		for k, weight := range sinc {
			sum += weight * bins[fine*i+k]
		}
		trace[i] = float32(sum)
	}
	return trace
}

// A Model makes synthetic traces of primaries from a well's logs.
type Model struct {
	Well *welllog.Well
	Dispersion
	Low, High float64 // corners of the Butterworth wavelet, Hz
	ZeroPhase bool    // in place of the paper's minimum phase
}

func (m Model) recorder(s Sampling) *synthetic.Recorder {
	const poles = 4
	wavelet := synthetic.ZeroPhase(func(f float64) float64 {
		return 1 / math.Sqrt((1+math.Pow(m.Low/f, 2*poles))*(1+math.Pow(f/m.High, 2*poles)))
	})
	if !m.ZeroPhase {
		wavelet = wavelet.MinimumPhase()
	}
	return synthetic.NewRecorder(s.NS, s.Dt, wavelet)
}

// Synthetic returns the trace at the well, on seismic times, attenuated by the layers.
// Nothing is lost above the first of them, or where 1/Q is not positive.
func (m Model) Synthetic(layers []Layer, s Sampling) []float32 {
	recorder := m.recorder(s)
	recorder.FRef = m.FSeis
	return recorder.Convolve(Reflectivity(m.Well, s), m.tstar(layers, s))
}

func (m Model) tstar(layers []Layer, s Sampling) []float64 {
	tstar := make([]float64, s.NS)
	for _, l := range layers {
		if top, base := 2*m.Well.Time(l.Top), 2*m.Well.Time(l.Base); l.InvQ > 0 {
			for i := range tstar {
				tstar[i] += l.InvQ * max(0, min(s.time(i), base)-top)
			}
		}
	}
	return tstar
}

// Match replaces the 1/Q of fitted layers, from the top down, by that at which the
// layer's attenuated synthetic is delayed by its drift. It returns the frequency at
// which the formula would give the same, or NaN for a layer that reflects nothing
// and is left as it was.
func (m Model) Match(layers []Layer) (frequencies []float64) {
	for k := range layers {
		f := m.delayed(layers[:k+1])
		if l := &layers[k]; !math.IsNaN(f) {
			scale := m.Drift(1, 1) / Dispersion{m.FLog, f}.Drift(1, 1)
			l.InvQ, l.SD = l.InvQ*scale, l.SD*scale
		}
		frequencies = append(frequencies, f)
	}
	return frequencies
}

// delayed searches for the last layer's frequency. A trial frequency gives, by the formula,
// the Q at which that frequency keeps to the check shots. The trial is right when the whole
// attenuated synthetic lines up with a lossless one that the drift has been added to.
func (m Model) delayed(layers []Layer) float64 {
	const leastInvQ = 1e-3 // there must be some delay to measure
	w, l := m.Well, layers[len(layers)-1]
	if l.Sonic == 0 {
		return math.NaN()
	}
	part, _ := Longest(w, l.Span)
	top, margin := 2*w.Time(part.Top), 2/m.Low
	s := Sampling{T0: top - margin, Dt: 1 / (4 * m.High)}
	s.NS = int((max(2*w.Time(part.Base)-top, 0) + 2*margin) / s.Dt)
	reflectivity := s.place(w.Interfaces(part), func(depth float64) float64 { return 2 * w.Time(depth) })
	if synthetic.RMS(reflectivity) < 1e-9 {
		return math.NaN()
	}
	above := m.tstar(layers[:len(layers)-1], Sampling{T0: top, NS: 1})[0]
	tstar := make([]float64, s.NS)
	low, high := m.Low/4, min(1.5*m.High, (m.High+m.FLog)/2)
	for range 14 {
		f := math.Sqrt(low * high)
		invQ := max(Dispersion{m.FLog, f}.InvQ(l.Sonic, l.Drift), leastInvQ)
		recorder := m.recorder(s)
		recorder.FRef = f
		for i := range tstar {
			tstar[i] = above
		}
		lossless := recorder.Convolve(reflectivity, tstar)
		for i := range tstar {
			tstar[i] += invQ * max(0, s.time(i)-top)
		}
		if lag(recorder.Convolve(reflectivity, tstar), lossless) > 0 {
			high = f
		} else {
			low = f
		}
	}
	return math.Sqrt(low * high)
}

// lag is how many samples later a is than b.
func lag(a, b []float32) float64 {
	fft := dsp.Borrow(dsp.PowerOfTwo(2 * len(a)))
	defer fft.Return()
	cross := fft.Forward(nil, dsp.Convert([]float64(nil), a))
	for k, z := range fft.Forward(nil, dsp.Convert([]float64(nil), b)) {
		cross[k] *= cmplx.Conj(z)
	}
	samples, _ := dsp.CircularPeak(fft.Inverse(nil, cross))
	return samples
}
