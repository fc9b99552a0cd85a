package synthetic

import (
	"math"

	"suq/internal/attenuation"
)

// The earth filter is interpolated between nodes of t*. It changes ever more slowly
// as t* grows, so the nodes are equally spaced in log(1 + pi fNyquist t*), and a
// few dozen cover any loss. These two values keep the error under 1e-4.
const (
	nodeStep = 0.125
	stencil  = 6 // nodes in each Lagrange polynomial
)

// Convolve returns the trace in which each sample of reflectivity sends back the
// wavelet after the loss tstar[i]: nonstationary convolution. Both slices have the
// recorder's length, and no loss is negative.
func (r *Recorder) Convolve(reflectivity []float32, tstar []float64) []float32 {
	position := make([]float64, r.ns)
	last := 0
	for i := range position {
		position[i] = math.Log1p(tstar[i]/r.lossUnit()) / nodeStep
		last = max(last, int(position[i]))
	}
	clear(r.sum)
	for node := 1 - stencil/2; node <= last+stencil/2; node++ {
		if r.share(node, reflectivity, position) {
			r.fft.Forward(r.term, r.series)
			for k, h := range r.earthAt(node) {
				r.sum[k] += h * r.term[k]
			}
		}
	}
	return r.record()
}

// lossUnit is the t* that takes one neper from the Nyquist frequency.
func (r *Recorder) lossUnit() float64 { return 2 * r.dt / math.Pi }

// share puts a node's share of the reflectivity in r.series, and reports whether it has any.
func (r *Recorder) share(node int, reflectivity []float32, position []float64) (found bool) {
	clear(r.series)
	for i, u := range position {
		first := int(u) + 1 - stencil/2
		if node < first || node >= first+stencil {
			continue
		}
		above, below := float64(reflectivity[i]), 1.0
		for other := first; other < first+stencil; other++ {
			if other != node {
				above *= u - float64(other)
				below *= float64(node - other)
			}
		}
		r.series[i] = above / below
		found = found || above != 0
	}
	return found
}

func (r *Recorder) earthAt(node int) []complex128 {
	filter := r.nodes[node]
	if filter == nil {
		tstar := r.lossUnit() * math.Expm1(float64(node)*nodeStep)
		filter = make([]complex128, len(r.sum))
		for k := range filter {
			filter[k] = attenuation.Earth(r.frequency(k), tstar, r.FRef)
		}
		r.nodes[node] = filter
	}
	return filter
}

// TStar returns the loss down to each of ns samples, dt apart, where q[i] holds from
// the time tops[i] to the next top.
func TStar(ns int, dt float64, tops, q []float64) []float64 {
	tstar := make([]float64, ns)
	for i := range tstar {
		base := float64(i) * dt
		for k := len(tops) - 1; k >= 0; k-- {
			if base > tops[k] {
				tstar[i] += (base - tops[k]) / q[k]
				base = tops[k]
			}
		}
	}
	return tstar
}
