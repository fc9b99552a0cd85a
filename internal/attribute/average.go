package attribute

import (
	"math"

	"suq/internal/dsp"
)

// An average is eq. 8 under a Gaussian filter W.
type average struct {
	tapers [3][]float32 // W, and W times the lag and its square, in standard deviations
	padded []float32
	sums   [5][]float32
}

// newAverage takes the width of the boxcar that has the Gaussian's height and area.
func newAverage(width float64) (a average) {
	sigma := width / math.Sqrt(2*math.Pi)
	reach := int(3 * sigma)
	for i := -reach; i <= reach; i++ {
		lag := float64(i) / sigma
		for power := range a.tapers {
			a.tapers[power] = append(a.tapers[power], float32(math.Exp(-lag*lag/2)*math.Pow(lag, float64(power))))
		}
	}
	return a
}

// sum filters weights, or x times weights, by as many tapers as there are results.
func (a *average) sum(results [][]float32, x, weights []float32) {
	n, full := dsp.RoundUp(len(weights), 8), len(a.tapers[0])/2
	reach := min(full, n) // lags beyond the trace meet only zeros
	a.padded = dsp.Resize(a.padded, n+2*reach)
	clear(a.padded)
	body := a.padded[reach:][:len(weights)]
	copy(body, weights)
	for i, value := range x {
		body[i] *= value
	}
	for power := range results {
		results[power] = dsp.Resize(results[power], n)
		mix(results[power], a.padded, 1, a.tapers[power][full-reach:full+reach+1])
	}
}

// mean returns the weighted mean about each value, or zero where no weight is near.
func (a *average) mean(dst, x, weights []float32) []float32 {
	a.sum(a.sums[:1], nil, weights)
	a.sum(a.sums[3:4], x, weights)
	dst = dsp.Resize(dst, len(x))
	for j := range dst {
		dst[j] = 0
		if weight := a.sums[0][j]; weight > 0 {
			dst[j] = a.sums[3][j] / weight
		}
	}
	return dst
}

// line is mean by a local straight line. Near an end or a mute, where the weight lies to
// one side, the mean of a falling series would be off and pass for an anomaly.
func (a *average) line(dst, x, weights []float32) []float32 {
	const damping = 0.01 // of the slope, where the weight has little spread
	a.sum(a.sums[:3], nil, weights)
	a.sum(a.sums[3:], x, weights)
	dst = dsp.Resize(dst, len(x))
	for j := range dst {
		dst[j] = 0
		if weight := a.sums[0][j]; weight > 0 {
			centre, mean := a.sums[1][j]/weight, a.sums[3][j]/weight
			slope := (a.sums[4][j]/weight - centre*mean) / (a.sums[2][j]/weight - centre*centre + damping)
			dst[j] = max(mean-slope*centre, mean/2)
		}
	}
	return dst
}
