package scan

import (
	"math"
	"math/cmplx"
)

const (
	// dipTraces is about the number of traces that share one dip.
	dipTraces = 8
	// steepestDip is the largest step from trace to trace, as a share of the window:
	// half a cycle, beyond which the dip is aliased.
	steepestDip = 0.5 / cycles
)

// followDip returns the delay of the events on each trace, in samples after the first.
func (p *separator) followDip(spectra [][]complex128) []float64 {
	shifts := make([]float64, len(spectra))
	cross := make([]complex128, p.fft.Bins())
	pairs := len(spectra) - 1
	groups := max(pairs/dipTraces, 1)
	for g := range groups {
		first, end := g*pairs/groups, (g+1)*pairs/groups
		clear(cross)
		for i := first; i < end; i++ {
			for k, z := range spectra[i] {
				cross[k] += spectra[i+1][k] * cmplx.Conj(z)
			}
		}
		dip := p.delay(cross)
		for i := first; i < end; i++ {
			shifts[i+1] = shifts[i] + dip
		}
	}
	return shifts
}

// delay is the lag, in samples, of the peak of the correlation with the given spectrum.
func (p *separator) delay(cross []complex128) float64 {
	n := p.fft.Len()
	p.samples = p.fft.Inverse(p.samples, cross)
	at := func(lag int) float64 { return p.samples[(lag+n)%n] }
	best, reach := 0, int(math.Ceil(steepestDip*float64(n)))
	for lag := -reach; lag <= reach; lag++ {
		if at(lag) > at(best) {
			best = lag
		}
	}
	offset, _ := vertex(-at(best-1), -at(best), -at(best+1))
	return float64(best) + min(max(offset, -0.5), 0.5)
}

// vertex returns where the parabola through (-1, a), (0, b) and (1, c) is lowest, and
// its second derivative. If it has no lowest point, both are zero.
func vertex(a, b, c float64) (offset, curvature float64) {
	curvature = a - 2*b + c
	if !(curvature > 0) {
		return 0, 0
	}
	return (a - c) / (2 * curvature), curvature
}
