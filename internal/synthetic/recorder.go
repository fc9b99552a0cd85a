package synthetic

import (
	"math"
	"math/cmplx"

	"suq/internal/attenuation"
	"suq/internal/dsp"
)

// minTransform keeps a wavelet from wrapping around onto a very short trace.
const minTransform = 512

// A Recorder makes traces from one source at one sampling. It keeps work space,
// so each goroutine needs its own.
type Recorder struct {
	// FRef is the frequency, in Hz, that arrives at its nominal time. It starts as
	// Nyquist, and may be changed before the first trace.
	FRef float64

	ns     int
	dt     float64
	fft    *dsp.FFT
	source []complex128
	nodes  map[int][]complex128 // the earth filter at each node of t* met so far

	shares    [][]share // of each node, from the lowest
	series    []float64
	sum, term []complex128
}

// NewRecorder returns a recorder of ns samples, dt seconds apart, from time zero.
// The wavelet is scaled to a peak of 1 before attenuation.
func NewRecorder(ns int, dt float64, wavelet Wavelet) *Recorder {
	n := dsp.PowerOfTwo(max(2*ns, minTransform))
	r := &Recorder{
		FRef: 0.5 / dt, ns: ns, dt: dt,
		fft: dsp.NewFFT(n), source: wavelet(n, dt), nodes: map[int][]complex128{},
		series: make([]float64, n), sum: make([]complex128, n/2+1), term: make([]complex128, n/2+1),
	}
	peak := 0.0
	for _, v := range r.fft.Inverse(r.series, r.source) {
		peak = max(peak, math.Abs(v))
	}
	if peak > 0 {
		for k := range r.source {
			r.source[k] *= complex(1/peak, 0)
		}
	}
	return r
}

// An Arrival is one isolated event.
type Arrival struct {
	Time      float64 // s
	TStar     float64 // the loss along its path, s
	Amplitude float64
}

// Arrivals returns the trace that holds the given events. Their times need not
// fall on samples.
func (r *Recorder) Arrivals(arrivals ...Arrival) []float32 {
	clear(r.sum)
	margin := float64(len(r.series)-r.ns) / 2 * r.dt // further out, an event would wrap around
	for _, a := range arrivals {
		if a.Time < -margin || a.Time > float64(r.ns)*r.dt+margin {
			continue
		}
		for k := range r.sum {
			f := r.frequency(k)
			r.sum[k] += attenuation.Earth(f, a.TStar, r.FRef) * cmplx.Rect(a.Amplitude, -2*math.Pi*f*a.Time)
		}
	}
	return r.record()
}

func (r *Recorder) frequency(k int) float64 {
	return float64(k) / (float64(len(r.series)) * r.dt)
}

// record turns the earth's response in r.sum into a trace.
func (r *Recorder) record() []float32 {
	for k, s := range r.source {
		r.sum[k] *= s
	}
	return dsp.Convert([]float32(nil), r.fft.Inverse(r.series, r.sum)[:r.ns])
}
