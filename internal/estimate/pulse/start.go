package pulse

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
)

// start takes a bright arrival for the source, and brings the others near
// enough to it for Gauss-Newton steps: the loss from the spectral ratio, and then
// delay and sign from the cross-correlation.
func (fit *Fit) start(fft *dsp.FFT) {
	power, strength := make([][]float64, len(fit.data)), make([]float64, len(fit.data))
	raw := make([]float64, len(fit.f))
	for j, spectrum := range fit.data {
		for k, z := range spectrum {
			raw[k] = dsp.Abs2(z)
		}
		power[j] = dsp.RunningMean(nil, raw, 2)
		strength[j] = fit.trust[j] * floats.Dot(raw, fit.weight)
	}
	best := fit.bright(power, strength)
	copy(fit.source, fit.data[best])
	for j := range fit.Arrivals {
		if fit.trust[j] > 0 {
			fit.Arrivals[j] = Arrival{TStar: fit.roughLoss(power[best], power[j]), Scale: 1}
			fit.trace(j, false)
		}
	}
	fit.align(fft)
}

// bright returns the strongest arrival that has lost less than most others. Undoing
// the loss of a dull one would raise its noise above the others' signal.
func (fit *Fit) bright(power [][]float64, strength []float64) int {
	const weak = 0.01 // of the greatest strength
	strongest := floats.MaxIdx(strength)
	var losses []float64
	var strong []int
	for j, s := range strength {
		if j == strongest || s > weak*strength[strongest] {
			losses, strong = append(losses, fit.roughLoss(power[strongest], power[j])), append(strong, j)
		}
	}
	order := make([]int, len(strong))
	floats.Argsort(losses, order)
	best := strong[order[0]]
	for _, i := range order[:len(order)/4] {
		if strength[strong[i]] > strength[best] {
			best = strong[i]
		}
	}
	return best
}

// align gives each arrival the delay and scale at which it correlates best with its
// model. Small steps cannot do this once a fit has settled on the wrong half cycle.
func (fit *Fit) align(fft *dsp.FFT) {
	cross, n := make([]complex128, len(fit.f)), float64(fft.Len())
	var correlation []float64
	for j := range fit.Arrivals {
		var energy float64
		for k, weight := range fit.weight {
			model := fit.path[j][k] * fit.source[k]
			cross[k], energy = scaled(fit.data[j][k]*cmplx.Conj(model), weight), energy+weight*dsp.Abs2(model)
		}
		correlation = fft.Inverse(correlation, cross)
		if lag, height := dsp.CircularPeak(correlation); height != 0 {
			fit.Arrivals[j].Delay += lag / (n * fit.f[1])
			fit.Arrivals[j].Scale *= height * n / (2 * energy)
			fit.trace(j, false)
		}
	}
}

// roughLoss is the t* between two power spectra, from the bins where both are strong.
func (fit *Fit) roughLoss(reference, power []float64) float64 {
	var w, f, ff, y, fy float64
	top, referenceTop := floats.Max(power), floats.Max(reference)
	for k, weight := range fit.weight {
		if weight *= min(power[k]/top, reference[k]/referenceTop); weight > 0 {
			weight *= math.Sqrt(weight)
			x, ratio := fit.f[k], math.Log(power[k]/reference[k])
			w, f, ff, y, fy = w+weight, f+weight*x, ff+weight*x*x, y+weight*ratio, fy+weight*x*ratio
		}
	}
	if spread := w*ff - f*f; spread > 0 {
		return (f*y - w*fy) / spread / (2 * math.Pi)
	}
	return 0
}
