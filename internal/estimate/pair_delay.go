package estimate

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"suq/internal/attenuation"
	"suq/internal/dsp"
)

// delay is the travel time between the windows: that between their centres, unless
// they hold the same isolated arrival, which then says for itself how late it is.
func (c *pair) delay(fading float64) (seconds float64, isolated bool) {
	const mostFading, leastCoherence = 0.5, 0.75
	upper, lower := c.Windows[c.index[0]], c.Windows[c.index[1]]
	if fading < mostFading {
		lag, coherence := c.lag()
		if seconds = lower.Start - upper.Start + lag; coherence > leastCoherence && seconds > 0 {
			return seconds, true
		}
	}
	return lower.Centre() - upper.Centre(), false
}

// lag is the median, over the traces, of how much later in its window the lower
// waveform lies than the upper, and of how alike the two are. The upper is first
// attenuated and dispersed, so the lag is that of the Nyquist frequency.
func (c *pair) lag() (seconds, coherence float64) {
	filter := make([]complex128, len(c.f))
	for i, f := range c.f {
		filter[i] = attenuation.Earth(f, c.pilot, 0.5/c.Dt)
	}
	var lags, coherences, x []float64
	var spectra [2][]complex128
	cross := make([]complex128, c.fft.Bins())
	for _, trace := range shared(c.view[0].members, c.view[1].members) {
		for side, j := range c.index {
			x = dsp.Tapered(x, c.Cut(trace, c.Windows[j]), c.taper(j))
			spectra[side] = c.fft.Forward(spectra[side], x)
		}
		var upper, lower, share float64
		for i, k := range c.bins {
			w := c.weight[i] / c.expected[1][i]
			a, b := spectra[0][k]*filter[i], spectra[1][k]
			cross[k], upper, lower = complex(w, 0)*b*cmplx.Conj(a), upper+w*dsp.Abs2(a), lower+w*dsp.Abs2(b)
			share += c.weight[i] * math.Sqrt((1+c.noise[0][i]/c.expected[0][i])*(1+c.noise[1][i]/c.expected[1][i]))
		}
		x = c.fft.Inverse(x, cross)
		lag, height := dsp.CircularPeak(x)
		lags = append(lags, lag*c.Dt)
		coherences = append(coherences, math.Abs(height)*float64(len(x))/2/math.Sqrt(upper*lower)*share/floats.Sum(c.weight))
	}
	return dsp.Median(lags), dsp.Median(coherences)
}

// shared lists the traces that are members of two windows.
func shared(upper, lower []int) []int {
	return slices.DeleteFunc(slices.Clone(upper), func(trace int) bool {
		_, found := slices.BinarySearch(lower, trace)
		return !found
	})
}
