package estimate

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// A window's signal power in one bin is uncertain for two reasons. One is noise,
// whose effect is known. The other is fading: reflections interfere, and the power
// varies about its mean with a relative variance of 1 on one trace of dense
// reflections, of 1/N over N unrelated traces, and of 0 for an isolated arrival.
// Neighbouring traces share their geology to an unknown degree, so fading is measured,
// from the scatter of the spectral ratio.

// noiseVariance is the relative variance that noise gives the signal power in bin i of one window.
func (c *pair) noiseVariance(side, i int) float64 {
	ratio := c.noise[side][i] / c.expected[side][i]
	return ratio * (2 + ratio) / float64(len(c.view[side].members))
}

// fadingOf finds the fading at which the pairs' log ratios should scatter about
// their lines as much as they do.
func fadingOf(pairs ...*pair) float64 {
	const steps = 3
	var fading, freedom float64
	residuals := make([][]float64, len(pairs))
	for n, c := range pairs {
		residuals[n] = c.residuals()
		freedom += c.freedom()
	}
	for range steps { // Newton's method
		var excess, slope float64
		for n, c := range pairs {
			fitted := c.freedom() * c.cell / float64(len(c.f)) // the line takes up the rest of the scatter
			for i, r := range residuals[n] {
				var expected, rate float64
				for side := range c.view {
					share := square(c.expected[side][i] / (c.expected[side][i] + c.noise[side][i]))
					v, dv := logVariance(share * (fading + c.noiseVariance(side, i)))
					expected, rate = expected+v, rate+dv*share
				}
				w := rate / square(expected+1e-3)
				excess, slope = excess+w*(r*r/fitted-expected), slope+w*rate
			}
		}
		fading = min(max(fading+excess/slope, 0), 1)
	}
	// A variance drawn from few values needs Student's allowance.
	return min(fading*(1+2.5/freedom), 1)
}

// freedom is the number of independent values that a line through the band leaves.
func (c *pair) freedom() float64 { return max(float64(len(c.f))/c.cell-2, 1) }

// logVariance is the variance of the logarithm of a gamma variable whose relative
// variance is v, and its derivative. It is the series of the trigamma function at 1/v.
func logVariance(v float64) (variance, derivative float64) {
	return v * (1 + v*(0.5+v/7)), 1 + v*(1+3*v/7)
}

// residuals are what the pilot's line leaves of the log ratio of unsmoothed power, noise included.
func (c *pair) residuals() []float64 {
	const deepest = 1e-4 // a notch below this share of the expected power counts as no deeper
	r := make([]float64, len(c.f))
	for i := range r {
		var level [2]float64
		for side := range level {
			level[side] = max((c.raw[side][i]+c.noise[side][i])/(c.expected[side][i]+c.noise[side][i]), deepest)
		}
		r[i] = math.Log(level[1] / level[0])
	}
	intercept, slope := stat.LinearRegression(c.f, r, c.weight, false)
	for i, f := range c.f {
		r[i] -= intercept + slope*f
	}
	return r
}

// variances are the parts of a reading's variance that come from each window.
func (c *pair) variances(r reading, fading float64) (upper, lower float64) {
	// noiseError is the relative error allowed for in the level of the noise that was taken out.
	const noiseError = 0.15
	var parts [2]float64
	for side, influence := range [2][]float64{r.upper, r.lower} {
		var level float64
		for i, h := range influence {
			parts[side] += h * h * (fading + c.noiseVariance(side, i)) * c.view[side].cell
			level += h * c.noise[side][i] / c.expected[side][i]
		}
		parts[side] += square(noiseError * level)
	}
	return parts[0], parts[1]
}
