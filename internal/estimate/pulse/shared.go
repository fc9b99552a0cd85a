package pulse

import (
	"math"
	"math/cmplx"
	"slices"

	"suq/internal/dsp"
)

// SharedError returns, for each group of arrivals, the standard deviation of an
// error in t* that the whole group shares. Thin beds give each reflection a
// waveform of its own, which no number of traces averages away. The part of it that
// the fit leaves shows how large the part is that passed for loss.
// Groups are counted from 0.
func (fit *Fit) SharedError(group []int) []float64 {
	const parameters = 3 // of a waveform that the arrivals' own have taken up
	groups := slices.Max(group) + 1
	shared := make([]float64, groups)
	if groups == 1 {
		return shared
	}
	var misfit, chance, energy float64
	information, strength := make([]float64, groups), make([]float64, groups)
	squares := make([]float64, groups)
	stack, exposure := make([]complex128, groups), make([]float64, groups)
	for k, weight := range fit.weight {
		if weight == 0 {
			continue
		}
		clear(stack)
		clear(exposure)
		var left float64
		for j, g := range group {
			path, trust := fit.path[j][k], fit.trust[j]
			stack[g] += scaled((fit.data[j][k]-path*fit.source[k])*cmplx.Conj(path), trust)
			exposure[g] += trust * dsp.Abs2(path)
			left += trust * fit.residual(j, k)
		}
		var coherent, present float64
		for g, e := range exposure {
			if e > 0 {
				coherent, present = coherent+dsp.Abs2(stack[g])/e, present+1
				squares[g] += math.Pow(weight*e*dsp.Abs2(fit.source[k]), 2)
			}
		}
		misfit += weight * coherent
		chance += weight * (left - coherent) * (present - 1) / max(float64(fit.live())-present, 1)
	}
	for j, g := range group {
		if n := fit.normal(j); n.information() > 0 {
			information[g], strength[g] = information[g]+n.information(), strength[g]+n.w
			energy += n.w
		}
	}
	// The strongest group sets the source, so only the others' energy can show a difference.
	visible := energy
	for _, s := range strength {
		visible -= s * s / energy
	}
	roughness := max(misfit-chance, 0) / visible // the relative power of the difference
	for g := range shared {
		if information[g] > 0 && visible > 0 {
			// It is spread over as many numbers as the group's own band holds.
			numbers := 2 * strength[g] * strength[g] / squares[g] / fit.padding
			shared[g] = math.Sqrt(roughness / max(numbers-parameters, 1) * strength[g] / information[g])
		}
	}
	return shared
}
