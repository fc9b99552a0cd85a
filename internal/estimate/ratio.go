package estimate

import "gonum.org/v1/gonum/floats"

func init() { register("ratio", pairwise{measure: spectralRatio}) }

// spectralRatio fits a straight line to the log ratio of the smoothed spectra
// (Haase and Stewart, eq. 1; Cheng and Margrave, eq. 13). Each frequency counts by
// how far it stands above the noise.
func spectralRatio(c *pair) reading {
	weights := lineWeights(c.f, c.weight)
	return c.ofRatio(floats.Dot(weights, c.logRatio()), weights)
}
