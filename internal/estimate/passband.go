package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// pooled averages the shapes of the spectra of windows first up to end.
func (c *cells) pooled(first, end int) []float64 {
	shape := make([]float64, len(c.stripes))
	for _, row := range c.power[first:end] {
		var total float64
		for k, v := range row {
			total += v * c.stripes[k].width
		}
		for k, v := range row {
			shape[k] += v / (total*float64(end-first) + math.SmallestNonzeroFloat64)
		}
	}
	return shape
}

// passband marks the stripes that lie between the processor's low and high
// cuts, and clear of notches and of hum. What is left outside a filter is
// rounding and the ringing of edits, which follow neither signal nor noise.
func (c *cells) passband() []bool {
	const (
		firstBin  = 2    // those below hold the leakage of 0 Hz
		lowCut    = 3e-3 // of the peak power
		cliff     = 1e-3 // a high cut loses this much power ...
		cliffSpan = 1.4  // ... within this ratio of frequencies
		shoulder  = 0.25 // and starts where this much is left
	)
	shape, n := c.pooled(0, len(c.power)), len(c.stripes)
	if n <= firstBin {
		return make([]bool, n)
	}
	first, end := firstBin, n
	for peak := slices.Max(shape[first:]); shape[first] < lowCut*peak; {
		first++
	}
	beyond := slices.Clone(shape) // the most power from each stripe on
	for k := n - 2; k >= 0; k-- {
		beyond[k] = max(beyond[k], beyond[k+1])
	}
	for k, far := first, first; k < n && end == n; k++ {
		for far < n-1 && c.stripes[far].centre < cliffSpan*c.stripes[k].centre {
			far++
		}
		if beyond[far] < cliff*beyond[k] {
			for end = k + 1; beyond[end] > shoulder*beyond[k]; {
				end++
			}
		}
	}
	keep := make([]bool, n)
	c.markSmooth(keep, span{first, end})
	return keep
}

// line is the least factor by which a notch or hum differs from its surroundings.
const line = 1.4

// markSmooth marks the stripes of a band that hold no notch and no hum. It looks at
// the deeper half of the windows, where hum stands out.
func (c *cells) markSmooth(keep []bool, band span) {
	deep := len(c.power) / 2
	shape := c.pooled(deep, len(c.power))
	// Chance alone makes lines in the spectrum of a few windows.
	limit := line * math.Exp(3*math.Sqrt(c.likelyGeology()/(float64(len(c.power)-deep)*c.pieces[deep])))
	var hum []int
	for k := band.first; k < band.end; k++ {
		var around [9]float64
		half := min(len(around)/2, k-band.first, band.end-1-k)
		near := around[:copy(around[:], shape[k-half:k+half+1])]
		slices.Sort(near)
		if keep[k] = shape[k]*limit > near[half]; shape[k] >= limit*near[half] {
			hum = append(hum, k)
		}
	}
	const abovePeak = 6 // stripes; lower down, the source's own peak is as sharp as a line
	for k := band.first + abovePeak; k < band.end-4; k++ {
		if keep[k-2] && keep[k+2] && c.standsOut(k, shape, c.power[deep:]) {
			hum = append(hum, k)
		}
	}
	for _, k := range hum { // the taper spreads it to the next stripes
		clear(keep[k-1 : k+2])
	}
}

// standsOut reports whether stripe k rises sharply above its neighbours in window
// after window. That finds weak hum on a steep flank.
func (c *cells) standsOut(k int, mean []float64, windows [][]float64) bool {
	const leastT = 4 // Student's
	// Beside a line the spectrum is hollow, and beside the top of a broad hump it is not.
	if len(windows) < manyWindows || c.rise(mean, k) < math.Log(line) || c.rise(mean, k-2) > 0 || c.rise(mean, k+2) > 0 {
		return false
	}
	var rises []float64
	for _, power := range windows {
		rises = append(rises, c.rise(power, k))
	}
	m, sd := stat.MeanStdDev(rises, nil)
	return m > leastT*stat.StdErr(sd, float64(len(rises)))
}

// rise is how far, in nepers, stripe k lies above the line through the next stripes but one.
func (c *cells) rise(power []float64, k int) float64 {
	along := (c.stripes[k].centre - c.stripes[k-2].centre) / (c.stripes[k+2].centre - c.stripes[k-2].centre)
	return math.Log(power[k]/power[k-2]) - along*math.Log(power[k+2]/power[k-2])
}
