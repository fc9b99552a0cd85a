package arrival

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"suq/internal/dsp"
)

// Trace is a recorded trace.
type Trace struct {
	Data   []float32
	T0, Dt float64 // time of the first sample, and the interval, s
}

// Live reports whether the trace holds anything but a constant.
func (t Trace) Live() bool {
	return slices.ContainsFunc(t.Data, func(v float32) bool { return v != t.Data[0] })
}

// Centre takes the recorder's constant bias out of the samples, which would otherwise
// leak into the low frequencies of short windows. Muted samples stay zero.
func (t Trace) Centre() {
	live := slices.DeleteFunc(slices.Clone(t.Data), func(v float32) bool { return v == 0 })
	if len(live) < len(t.Data)/2 {
		return // what is left is events, whose median is no bias
	}
	bias := dsp.Median(live)
	for i, v := range t.Data {
		if v != 0 {
			t.Data[i] = min(max(v-bias, -math.MaxFloat32), math.MaxFloat32)
		}
	}
}

// End is the time of the last sample.
func (t Trace) End() float64 { return t.Time(len(t.Data) - 1) }

// Time is the time of sample i.
func (t Trace) Time(i int) float64 { return t.T0 + float64(i)*t.Dt }

// Index is the sample nearest to a time. It may lie outside the trace.
func (t Trace) Index(time float64) int { return int(math.Round((time - t.T0) / t.Dt)) }

// Cut returns n samples from the one at index first, with zeros beyond the trace.
func (t Trace) Cut(first, n int) []float64 {
	window := make([]float64, n)
	for i := max(first, 0); i < min(first+n, len(t.Data)); i++ {
		window[i-first] = float64(t.Data[i])
	}
	return window
}

// Resample returns n samples from a time that may fall between the trace's own.
func (t Trace) Resample(from float64, n int) []float64 {
	window := make([]float64, n)
	for i := range window {
		window[i] = dsp.Interpolate(t.Data, (from-t.T0)/t.Dt+float64(i))
	}
	return window
}

// Between returns the samples from one time to another, with zeros beyond the trace.
func (t Trace) Between(from, to float64) []float32 {
	return dsp.Convert[float32](nil, t.Cut(t.Index(from), max(t.Index(to)-t.Index(from), 0)+1))
}

// Recorded reports whether a span of time lies inside the trace and clear of its top mute.
func (t Trace) Recorded(from, to float64) bool {
	first := t.Index(from)
	return first >= 0 && to <= t.End() && slices.ContainsFunc(t.Data[:first+1], func(v float32) bool { return v != 0 })
}

// Crest returns the time of the envelope's peak that a pick leads up to, and the
// period there, in seconds.
func (t Trace) Crest(pick float64) (time, period float64) {
	signal := t.Analyse()
	envelope, at := signal.Envelope(), min(max(t.Index(pick), 0), len(signal)-1)
	// At an onset the period is still the noise's, so the first stride is by the strongest event's.
	stride := int(signal.Period(floats.MaxIdx(envelope))/2) + 1
	at = signal.Climb(envelope, at+floats.MaxIdx(envelope[at:min(at+stride, len(envelope))]))
	return t.Time(at), signal.Period(at) * t.Dt
}

// Analytic is the analytic signal of a trace, without its mean and with an rms value of 1.
type Analytic []complex64

// Analyse returns the analytic signal of a live trace.
func (t Trace) Analyse() Analytic {
	// A quarter as many zeros keep an early arrival's envelope from the trace's end.
	fft := dsp.Borrow(dsp.PowerOfTwo(len(t.Data) + len(t.Data)/4 + 1))
	defer fft.Return()
	x := dsp.Convert[float64](nil, t.Data)
	floats.AddConst(-stat.Mean(x, nil), x)
	scale := math.Sqrt(float64(len(x)) / floats.Dot(x, x))
	signal := make(Analytic, len(x))
	for i, z := range fft.Analytic(nil, x)[:len(x)] {
		signal[i] = complex(float32(real(z)*scale), float32(imag(z)*scale))
	}
	return signal
}

// At is the signal at sample i, or zero beyond the trace.
func (a Analytic) At(i int) complex128 {
	if i < 0 || i >= len(a) {
		return 0
	}
	return complex128(a[i])
}

// Envelope returns the signal's magnitude.
func (a Analytic) Envelope() []float64 {
	envelope := make([]float64, len(a))
	for i, z := range a {
		envelope[i] = math.Sqrt(dsp.Abs2(complex128(z)))
	}
	return envelope
}

// Period is the dominant period around sample i, in samples: twice the time in
// which the phase turns from a quarter cycle behind to a quarter cycle ahead.
func (a Analytic) Period(i int) float64 {
	reference := cmplx.Conj(a.At(i))
	quarter := func(step int) float64 {
		last := dsp.Abs2(reference)
		for n := 1; last > 0; n++ {
			next := real(a.At(i+n*step) * reference)
			if next <= 0 {
				return float64(n-1) + last/(last-next)
			}
			last = next
		}
		return 0
	}
	const nyquist = 2
	return max(2*(quarter(-1)+quarter(1)), nyquist)
}

// Climb returns the sample, from i on, at which the envelope is higher than in the
// period and a half that follow.
func (a Analytic) Climb(envelope []float64, i int) int {
	const periods = 1.5
	for {
		reach := int(periods*a.Period(i)) + 1
		step := floats.MaxIdx(envelope[i:min(i+reach, len(envelope))])
		if step == 0 {
			return i
		}
		i += step
	}
}
