package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func init() { register("centroid", pairwise{measure: centroidShift}) }

// centroidShift finds the loss that moves the centroid of the upper amplitude
// spectrum onto the lower's (Quan and Harris, "Seismic attenuation tomography using
// the frequency shift method"). Their formula, t* = shift / (pi variance), is exact
// for a Gaussian spectrum; repeated, it is Newton's method for any other.
func centroidShift(c *pair) reading {
	const mostSteps, settled = 30, 1e-7
	amplitude := make([]float64, len(c.f))
	moments := func(side int, tstar float64) (centroid, variance float64) {
		for i, decay := range c.decay(tstar) {
			amplitude[i] = math.Sqrt(c.signal[side][i] * decay)
		}
		return stat.PopMeanVariance(c.f, amplitude)
	}
	target, _ := moments(1, 0)
	tstar := 0.0
	for range mostSteps {
		centroid, variance := moments(0, tstar)
		shift := (centroid - target) / math.Sqrt(variance)
		tstar += min(max(shift, -1), 1) / (math.Pi * math.Sqrt(variance))
		if math.Abs(shift) < settled {
			break
		}
	}
	for i, power := range c.expected[1] {
		amplitude[i] = math.Sqrt(power)
	}
	floats.Scale(1/floats.Max(amplitude), amplitude)
	r := c.ofRatio(tstar, lineWeights(c.f, amplitude))
	r.misfit = func(tstar float64) float64 {
		centroid, _ := moments(0, tstar)
		return square(centroid - target)
	}
	return r
}
