package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"suq/internal/dsp"
)

// A guess is a first idea of the noise.
type guess struct {
	shape []float64 // log power in each stripe, at the first window
	share float64   // how much of the weakest part of a window's spectrum is noise

	tilt, trend float64 // how fast the log power of noise and of signal falls, for each bin and second
}

// guesses returns the two explanations of a deep spectrum that are worth trying.
//
// Attenuation makes the log ratio of deep to shallow power fall in a straight line,
// whatever filters both have been through, and noise can only lift it. So from the
// knee at which the ratio leaves its steepest line, the deep spectrum may be noise
// of any colour. Or the noise is white, and no stronger than the spectrum's floor.
func (c *cells) guesses() []guess {
	const (
		margin = 0.7 // a smaller fall of the ratio, in nepers, may be chance
		flat   = 0.5 // nepers within which a spectrum has reached its floor
	)
	n, third := len(c.power), max(1, len(c.power)/3)
	half := c.smoothing(third)
	shallow, early := c.meanLog(0, third)
	deep, late := c.meanLog(n-third, n)
	ratio := dsp.RunningMean(nil, floats.SubTo(shallow, deep, shallow), half)
	top, crest := len(ratio)-1, floats.MaxIdx(ratio[:len(ratio)/4])
	knee, steepest := top, 0.0
	for k := crest + 1; k <= top; k++ {
		if slope := (ratio[crest] - ratio[k] - margin) / (c.stripes[k].centre - c.stripes[crest].centre); slope > steepest {
			knee, steepest = k, slope
		}
	}
	trend := max(0, ratio[crest]-ratio[knee]) / (c.stripes[knee].centre - c.stripes[crest].centre) / (late - early)

	level := dsp.RunningMean(nil, deep, half)
	floor := slices.Min(level)
	white := guess{shape: slices.Repeat([]float64{floor}, len(deep)), share: 0.1, trend: trend}
	if level[top*3/4]-floor < flat {
		white.share = 1
	}

	coloured := guess{shape: make([]float64, len(deep)), share: 1, trend: trend, tilt: c.deepTilt()}
	for k, s := range c.stripes {
		deep[k] += coloured.tilt * s.centre * (late - c.times[0])
	}
	level = dsp.RunningMean(nil, deep, half/2)
	for k := range level { // at the knee, noise is half of the power
		coloured.shape[k] = level[max(k, knee)] - math.Ln2*max(0, min(1, float64(knee+2-k)/4))
	}
	if white.share == 1 && coloured.tilt == 0 && slices.Max(coloured.shape)-floor < 1 { // they are the same guess
		return []guess{coloured}
	}
	return []guess{coloured, white}
}

// meanLog averages the log spectra, and the times, of windows first up to end.
func (c *cells) meanLog(first, end int) (spectrum []float64, time float64) {
	spectrum, row := make([]float64, len(c.stripes)), make([]float64, len(c.stripes))
	for _, power := range c.power[first:end] {
		copy(row, power)
		logs(row)
		floats.AddScaled(spectrum, 1/float64(end-first), row)
	}
	return spectrum, stat.Mean(c.times[first:end], nil)
}

// deepTilt measures how the colour of the last windows' highest frequencies drifts.
// If they are noise, that is its tilt.
func (c *cells) deepTilt() float64 {
	n, part, from := len(c.power), len(c.power)/4, len(c.stripes)*3/5
	if part < 2 {
		return 0
	}
	upper, early := c.meanLog(n-2*part, n-part)
	lower, late := c.meanLog(n-part, n)
	var centres []float64
	for _, s := range c.stripes[from:] {
		centres = append(centres, s.centre)
	}
	_, slope := stat.LinearRegression(centres, floats.SubTo(upper, upper, lower)[from:], nil, false)
	const leastFall = 0.3 // nepers across those frequencies; less may be chance
	if slope*(centres[len(centres)-1]-centres[0]) < leastFall {
		return 0
	}
	return slope / (late - early)
}
