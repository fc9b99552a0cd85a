package estimate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
)

// Steps are those of Walls and Taner, "Seismic attenuation for reservoir
// characterization", section 1.

func init() {
	register("minphase", pairwise{measure: divideOperators, spectrum: anchoredSpectrum, prepare: designOperators, bias: 0.03})
}

// anchoredSpectrum is the transform of the mean autocorrelation of neighbouring traces,
// each in a window moved to start at a zero crossing (steps 3 and 4).
func anchoredSpectrum(s *survey, j int) []float64 {
	v, w := &s.views[j], s.Windows[j]
	taper := s.taper(j)
	v.members = s.sameSide(v.members, w)
	mean := make([]float64, s.fft.Bins())
	var x, power []float64
	for _, i := range v.members {
		t := s.Traces[i]
		x = dsp.Tapered(x, t.Data[nearestCrossing(t.Data, s.first(i, w), len(taper)):][:len(taper)], taper)
		power = s.fft.Power(power, x)
		floats.AddScaled(mean, square(t.Scale)/float64(len(v.members)), power)
	}
	return mean
}

// nearestCrossing moves the start of a window of n samples to a change of sign
// nearby, if there is one.
func nearestCrossing(data []float32, start, n int) int {
	const farthest = 16 // the window moves by at most its length over this
	for distance := range n/farthest + 1 {
		for _, at := range [2]int{start + distance, start - distance} {
			if at > 0 && at+n <= len(data) && (data[at-1] < 0) != (data[at] < 0) {
				return at
			}
		}
	}
	return start
}

// designOperators gives each window its minimum-phase inverse operator, scaled so
// that it turns the window into white noise of unit power (step 4).
func designOperators(s *survey) {
	const (
		usual        = 0.28 // of the window; the paper has 60 to 80 ms of 200 to 400
		prewhitening = 1e-8
	)
	for j := range s.views {
		v, n := &s.views[j], s.Windows[j].Samples(s.Dt)
		if v.power == nil {
			continue
		}
		terms := max(2, int(math.Round(min(cmp.Or(s.Operator/s.Dt, usual*float64(n)), float64(s.fft.Len()/2)))))
		autocorrelation := s.fft.Autocorrelation(nil, v.power)[:terms]
		autocorrelation[0] *= 1 + prewhitening
		var power float64
		v.own, power = dsp.Levinson(nil, autocorrelation)
		floats.Scale(1/math.Sqrt(power), v.own)
	}
}

// divideOperators divides the shallow inverse operator by the deep one, which leaves
// the Q operator, and reads the loss from its log spectrum (steps 6 to 8).
func divideOperators(c *pair) reading {
	// The quotient rings for as long as the deep wavelet does, so it gets more room than a window.
	const room = 2
	fft := dsp.Borrow(room * c.fft.Len())
	defer fft.Return()
	quotient := fft.Power(nil, dividePolynomials(c.view[0].own, c.view[1].own, fft.Len()))
	ratio := make([]float64, len(c.bins))
	for i, k := range c.bins {
		// The operators invert the noise too.
		ratio[i] = math.Log(quotient[room*k] * c.signalShare(1, i) / c.signalShare(0, i))
	}
	weights := mostConsistent(c.f, c.weight, ratio)
	return c.ofRatio(floats.Dot(weights, ratio), weights)
}

// signalShare is the signal's share of the smoothed power in bin i of one window.
func (c *pair) signalShare(side, i int) float64 {
	return c.signal[side][i] / (c.signal[side][i] + c.noise[side][i])
}

// dividePolynomials returns the first n terms of a quotient. They die away if the
// divisor is minimum phase.
func dividePolynomials(dividend, divisor []float64, n int) []float64 {
	history := slices.Clone(divisor[1:])
	slices.Reverse(history)
	quotient := make([]float64, len(history)+n) // led by zeros
	copy(quotient[len(history):], dividend)
	for i := range n {
		term := &quotient[len(history)+i]
		*term = (*term - floats.Dot(history, quotient[i:][:len(history)])) / divisor[0]
	}
	return quotient[len(history):]
}

// mostConsistent fits lines in several overlapping parts of the band, and returns the
// mean line weights of the half of them whose slopes lie closest together (step 8).
func mostConsistent(f, weight, ratio []float64) []float64 {
	const parts = 6 // a sub-band spans at least half of them, since narrower ones have no stable slope
	type line struct {
		tstar   float64
		weights []float64
	}
	var lines []line
	for from := range parts/2 + 1 {
		for to := from + parts/2; to <= parts; to++ {
			a, b := from*len(f)/parts, to*len(f)/parts
			weights := make([]float64, len(f))
			copy(weights[a:], lineWeights(f[a:b], weight[a:b]))
			lines = append(lines, line{floats.Dot(weights, ratio), weights})
		}
	}
	slices.SortFunc(lines, func(a, b line) int { return cmp.Compare(a.tstar, b.tstar) })
	half, best := len(lines)/2+1, 0
	for first := range len(lines) - half + 1 {
		if lines[first+half-1].tstar-lines[first].tstar < lines[best+half-1].tstar-lines[best].tstar {
			best = first
		}
	}
	// A line counts by its precision, which is the inverse of the variance of its slope.
	mean, total := make([]float64, len(f)), 0.0
	for _, l := range lines[best:][:half] {
		var variance float64
		for i, h := range l.weights {
			variance += h * h / weight[i]
		}
		floats.AddScaled(mean, 1/variance, l.weights)
		total += 1 / variance
	}
	floats.Scale(1/total, mean)
	return mean
}
