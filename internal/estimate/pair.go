package estimate

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"suq/internal/dsp"
)

// pair is two windows over the band that they share, with the noise taken out.
// Its slices have a value for each bin of that band.
type pair struct {
	*survey
	index  [2]int   // of the upper and the lower window
	view   [2]*view // likewise
	bins   []int
	f      []float64
	cell   float64      // bins to an independent value
	raw    [2][]float64 // power less noise, which may be negative
	signal [2][]float64 // the same, smoothed and positive
	noise  [2][]float64
	work   []float64

	// A straight line through the log ratio tells every method roughly how the
	// signal fades into the noise, and so which bins to trust.
	pilot    float64      // its t*
	expected [2][]float64 // the signal, as the line and both windows together have it
	fading   float64      // the relative variance that interference gives the signal's power
	weight   []float64    // the inverse of the log ratio's variance
}

// pair returns two of a survey's windows, or nil if they share no band.
func (s *survey) pair(upper, lower int) *pair {
	rounds := 3
	if s.Sliding { // the loss between near windows is small, and the line settles sooner
		rounds = 2
	}
	c := &pair{survey: s, index: [2]int{upper, lower}, view: [2]*view{&s.views[upper], &s.views[lower]}}
	if c.view[0].power == nil || c.view[1].power == nil {
		return nil
	}
	c.bins = make([]int, 0, s.fft.Bins())
	for k, usable := range c.view[0].usable {
		if usable && c.view[1].usable[k] {
			c.bins = append(c.bins, k)
		}
	}
	if len(c.bins) < fewestBins {
		return nil
	}
	c.f, c.work = make([]float64, len(c.bins)), make([]float64, len(c.bins))
	for i, k := range c.bins {
		c.f[i] = float64(k) * s.df
	}
	c.cell = (c.view[0].cell + c.view[1].cell) / 2
	for side, v := range c.view {
		c.raw[side], c.noise[side] = c.inBand(v.power), c.inBand(v.noise)
		floats.Sub(c.raw[side], c.noise[side])
	}
	c.fading = 1
	for round := range rounds {
		c.follow()
		if round > 0 {
			c.fading = fadingOf(c)
		}
		c.weigh()
		if c.pilot = floats.Dot(lineWeights(c.f, c.weight), c.logRatio()); math.IsNaN(c.pilot) {
			return nil
		}
	}
	c.follow()
	return c
}

// inBand picks the band's bins from a whole spectrum.
func (c *pair) inBand(spectrum []float64) []float64 {
	picked := make([]float64, len(c.bins))
	for i, k := range c.bins {
		picked[i] = spectrum[k]
	}
	return picked
}

// decay is the factor by which a loss multiplies the power in each bin, over that in the first.
func (c *pair) decay(tstar float64) []float64 {
	const deepest = 200 // nepers across the band; keeps a wild trial value finite
	limit := deepest / float64(c.bins[len(c.bins)-1]-c.bins[0])
	perBin := math.Exp(min(max(-2*math.Pi*c.df*tstar, -limit), limit))
	decay, factor, at := make([]float64, len(c.f)), 1.0, c.bins[0]
	for i, k := range c.bins {
		for ; at < k; at++ {
			factor *= perBin
		}
		decay[i] = factor
	}
	return decay
}

// follow sets the signals, found and expected, for the present pilot.
func (c *pair) follow() {
	decay := c.decay(c.pilot)
	c.smooth(decay)
	c.expect(decay)
}

// reach is the half width, in bins, of the running mean over the spectra. A mean
// over more than half of the band would leave no slope.
func (c *pair) reach() int {
	return int(min(math.Round(cmp.Or(c.Smooth/c.df/2, c.cell)), float64(len(c.f)/4)))
}

// smooth sets the signals. A running mean shifts a steep spectrum more than a gentle
// one, so the upper is given the lower's slope while it is smoothed.
func (c *pair) smooth(decay []float64) {
	c.signal[0] = dsp.RunningMean(c.signal[0], floats.MulTo(c.work, c.raw[0], decay), c.reach())
	floats.Div(c.signal[0], decay)
	c.signal[1] = dsp.RunningMean(c.signal[1], c.raw[1], c.reach())
	for side, signal := range c.signal {
		keepPositive(signal, c.noise[side])
	}
}

// keepPositive gives a logarithm to the bins in which chance has left less power than the noise.
func keepPositive(signal, noise []float64) {
	const leastOverNoise, leastOverPeak = 0.2, 1e-12
	least := leastOverPeak * floats.Max(signal)
	for i := range signal {
		signal[i] = max(signal[i], leastOverNoise*noise[i], least)
	}
}

// expect sets the signal that each window should hold if the pilot is right.
func (c *pair) expect(decay []float64) {
	common := floats.MulTo(dsp.Resize(c.expected[1], len(decay)), c.signal[0], decay)
	gain := math.Exp(stat.Mean(logQuotient(c.signal[1], common), c.weight))
	for i, s := range common {
		// The window that stands higher above its noise knows the spectrum better.
		upper, lower := c.signal[0][i]/(c.signal[0][i]+c.noise[0][i]), c.signal[1][i]/(c.signal[1][i]+c.noise[1][i])
		share := square(upper) / (square(upper) + square(lower))
		common[i] = share*gain*s + (1-share)*c.signal[1][i]
	}
	c.expected[1] = common
	c.expected[0] = floats.DivTo(dsp.Resize(c.expected[0], len(decay)), common, decay)
	floats.Scale(1/gain, c.expected[0])
}

// leastFading keeps the loudest bins from deciding alone: no window is cut so cleanly.
const leastFading = 1e-3

// weigh sets the weights of the log ratio.
func (c *pair) weigh() {
	c.weight = dsp.Resize(c.weight, len(c.f))
	for i := range c.weight {
		c.weight[i] = 1 / (2*max(c.fading, leastFading) + c.noiseVariance(0, i) + c.noiseVariance(1, i))
	}
}

// logRatio is ln of the lower window's signal power over the upper's.
func (c *pair) logRatio() []float64 { return logQuotient(c.signal[1], c.signal[0]) }

func logQuotient(above, below []float64) []float64 {
	quotient := make([]float64, len(above))
	for i := range quotient {
		quotient[i] = math.Log(above[i] / below[i])
	}
	return quotient
}

// lineWeights returns the weights whose product with a log ratio of power is the t*
// of its least-squares line. The slope is -2 pi t*.
func lineWeights(f, weight []float64) []float64 {
	h, middle := make([]float64, len(f)), stat.Mean(f, weight)
	for i := range h {
		h[i] = weight[i] * (f[i] - middle)
	}
	floats.Scale(-1/(2*math.Pi*floats.Dot(h, f)), h)
	return h
}

// ofRatio is the reading of a method that follows the smoothed log ratio in
// proportion to the given weights, which sum to nothing.
func (c *pair) ofRatio(tstar float64, weights []float64) reading {
	lower := dsp.RunningMean(nil, weights, c.reach())
	floats.AddConst(-stat.Mean(lower, nil), lower)
	floats.Scale(-1/(2*math.Pi*floats.Dot(lower, c.f)), lower)
	return reading{tstar: tstar, upper: floats.ScaleTo(make([]float64, len(lower)), -1, lower), lower: lower}
}
