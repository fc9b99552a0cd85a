package pulse

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
)

const (
	noiseLooks   = 16   // independent residuals behind each value of the noise spectrum
	sourceReach  = 3    // bins to each side over which the source's power is averaged
	weakest      = 2.0  // signal-to-noise power, of all arrivals together, below which a bin is left out
	dynamicRange = 1e-6 // in power; further down, a window's spectrum is leakage from its peak
)

// live counts the windows that hold something.
func (fit *Fit) live() int {
	return floats.Count(func(trust float64) bool { return trust > 0 }, fit.trust)
}

// residual is the power that the fit leaves of arrival j at bin k.
func (fit *Fit) residual(j, k int) float64 {
	return dsp.Abs2(fit.data[j][k] - fit.path[j][k]*fit.source[k])
}

// reweigh takes the noise spectrum from the residuals, and keeps the bins in which
// the source stands clear of it. It reports whether enough are left.
func (fit *Fit) reweigh(o Options) bool {
	others := float64(fit.live() - 1) // the source takes up one arrival's worth
	left, explained := make([]float64, len(fit.f)), make([]float64, len(fit.f))
	for k := range left {
		for j, trust := range fit.trust {
			left[k] += trust * fit.residual(j, k) / others
		}
		explained[k] = fit.exposure(k) * dsp.Abs2(fit.source[k])
	}
	dsp.RunningMean(fit.noise, left, int(math.Ceil(noiseLooks*fit.padding/others/2)))
	floor := dynamicRange * floats.Max(explained) / (others + 1)
	// Among many windows of pure noise, the fit finds more than one window's worth to explain.
	chance := 1 + math.Sqrt(others*fit.padding/float64(len(fit.f)))
	bins := 0
	for k, power := range dsp.RunningMean(left, explained, sourceReach) {
		fit.noise[k] += floor
		fit.weight[k] = 0
		if snr := power/fit.noise[k] - chance; snr > weakest && o.allows(fit.f[k]) {
			fit.weight[k] = snr / (snr + 1) / fit.noise[k]
			if bins++; bins == 1 {
				fit.FMin = fit.f[k]
			}
			fit.FMax = fit.f[k]
		}
	}
	return bins >= fewestBins
}

// appraise sets each arrival's standard deviation and misfit. It reports whether
// the band holds more numbers than the model has parameters.
func (fit *Fit) appraise() bool {
	var chi2, bins, seen, spurious float64
	for k, weight := range fit.weight {
		if weight > 0 {
			bins++
			seen += weight * fit.exposure(k) * dsp.Abs2(fit.source[k]) * fit.f[k] * fit.f[k]
			spurious += weight * fit.noise[k] * fit.f[k] * fit.f[k]
			for j, trust := range fit.trust {
				chi2 += weight * trust * fit.residual(j, k)
			}
		}
	}
	const parameters = 3 // of each arrival
	freedom := float64(fit.live()-1) * (2*bins/fit.padding - parameters)
	if freedom <= 2 || seen <= spurious {
		return false
	}
	// The fitted source holds noise too, which looks like information and is not.
	optimism := seen / (seen - spurious)
	// Weights drawn from the residuals both add scatter and hide as much.
	const adaptation = 1 + 2.0/noiseLooks
	fit.inflation = chi2 / (freedom - 2) / fit.kept * optimism * optimism * adaptation
	for j := range fit.Arrivals {
		var left, total float64
		for k, weight := range fit.weight {
			left, total = left+weight*fit.residual(j, k), total+weight*dsp.Abs2(fit.data[j][k])
		}
		a := &fit.Arrivals[j]
		a.SD, a.Misfit = math.Inf(1), 1
		if information := fit.normal(j).information(); information > 0 {
			a.SD, a.Misfit = math.Sqrt(fit.inflation/information), left/total
		}
	}
	return true
}
