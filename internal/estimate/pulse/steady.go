package pulse

import (
	"math"

	"suq/internal/dsp"
)

// Steady measures each arrival again, one step away from the median t* of its
// neighbours in the same group. Left to its own t*, a weak arrival may settle half a
// cycle out, and one that noise makes duller also seems less certain, which biases any
// weighted mean. Groups must follow each other. It reports false if no band is left.
func (fit *Fit) Steady(group []int) bool {
	const rounds = 2
	fft := dsp.Borrow(2 * (len(fit.f) - 1))
	defer fft.Return()
	losses := make([]float64, len(group))
	for j, a := range fit.Arrivals {
		losses[j] = a.TStar
	}
	for range rounds {
		for j := range fit.Arrivals {
			if n := fit.normal(j); n.information() > 0 {
				n.move(&fit.Arrivals[j], fit.neighbourly(losses, group, j)-fit.Arrivals[j].TStar, 1)
				fit.trace(j, false)
			}
		}
		fit.align(fft)
		fit.descend(false)
		for j, a := range fit.Arrivals {
			if n := fit.normal(j); n.information() > 0 {
				losses[j] = a.TStar + n.score()/n.information()
			}
		}
	}
	if !fit.appraise() {
		return false
	}
	for j := range fit.Arrivals {
		fit.Arrivals[j].TStar = losses[j]
	}
	return true
}

// neighbourly is the loss that a robust line through its neighbours gives arrival j.
func (fit *Fit) neighbourly(losses []float64, group []int, j int) float64 {
	const reach = 6
	var near []int
	for k := max(j-reach, 0); k < min(j+reach+1, len(losses)); k++ {
		if group[k] == group[j] && !math.IsInf(fit.Arrivals[k].SD, 1) {
			near = append(near, k)
		}
	}
	var slopes, values []float64
	for i, k := range near {
		for _, l := range near[:i] {
			slopes = append(slopes, (losses[k]-losses[l])/float64(k-l))
		}
	}
	slope := dsp.Median(slopes)
	for _, k := range near {
		values = append(values, losses[k]+slope*float64(j-k))
	}
	// A difference well beyond the noise, but too small for a skipped half cycle, is real.
	const beyondNoise, halfCycle = 4, 0.15
	mean := dsp.Median(values)
	if off := math.Abs(losses[j] - mean); len(values) == 0 || off > beyondNoise*fit.Arrivals[j].SD && off*fit.centroid(j) < halfCycle {
		return losses[j]
	}
	return mean
}

// centroid is the mean frequency of arrival j's weighted power, in Hz.
func (fit *Fit) centroid(j int) float64 {
	n := fit.normal(j)
	return n.f / n.w
}
