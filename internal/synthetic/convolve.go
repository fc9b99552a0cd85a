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
	r.share(reflectivity, tstar)
	clear(r.sum)
	for i, shares := range r.shares {
		if node := i + 1 - stencil/2; len(shares) > 0 {
			clear(r.series)
			for _, s := range shares {
				r.series[s.sample] = s.value
			}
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

type share struct {
	sample int
	value  float64
}

// lagrange holds one over the denominators of the stencil's polynomials.
var lagrange = [stencil]float64{-1. / 120, 1. / 24, -1. / 12, 1. / 12, -1. / 24, 1. / 120}

// share divides each reflection among the nodes around its loss.
func (r *Recorder) share(reflectivity []float32, tstar []float64) {
	for i := range r.shares {
		r.shares[i] = r.shares[i][:0]
	}
	for i, v := range reflectivity {
		if v == 0 {
			continue
		}
		whole, part := math.Modf(math.Log1p(tstar[i]/r.lossUnit()) / nodeStep)
		for len(r.shares) < int(whole)+stencil {
			r.shares = append(r.shares, nil)
		}
		for k, weight := range lagrange {
			for other := range stencil {
				if other != k {
					weight *= part - float64(other+1-stencil/2)
				}
			}
			r.shares[int(whole)+k] = append(r.shares[int(whole)+k], share{i, weight * float64(v)})
		}
	}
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
