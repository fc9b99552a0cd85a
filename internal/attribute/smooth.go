package attribute

import (
	"math"

	"suq/internal/dsp"
)

// A Neighbour is a series of values at a place near the centre, or at the centre.
type Neighbour struct {
	DX, DY int // its distance in traces along the line, and in lines
	Values []float32
}

// Beds holds the dips at one place, along the line and across lines. The zero
// value is flat.
type Beds struct{ X, Y Dips }

// A Vote averages values of which some are invalid (Walls and Taner, step 6).
type Vote struct {
	sum, weight float64
	lead        int // valid values less invalid ones
}

// Add counts a value, which is NaN if it is invalid.
func (v *Vote) Add(value, weight float64) {
	if math.IsNaN(value) {
		v.lead--
		return
	}
	v.sum, v.weight, v.lead = v.sum+weight*value, v.weight+weight, v.lead+1
}

// Mean is the weighted mean of the valid values. A valid centre always gets it;
// an invalid one only if the valid values are a majority, and otherwise NaN.
func (v *Vote) Mean(centre float64) float64 {
	if math.IsNaN(centre) && v.lead <= 0 {
		return math.NaN()
	}
	return v.sum / v.weight
}

// Gaussian smooths along the beds.
type Gaussian struct {
	SigmaX, SigmaY float64 // standard deviations, in traces and in lines
	First, Step    float64 // value j of a series lies at sample First + j Step
}

// Weight is the weight of a neighbour at the given distance.
func (g Gaussian) Weight(dx, dy int) float64 {
	part := func(d int, sigma float64) float64 {
		if d == 0 {
			return 0
		}
		return float64(d*d) / (sigma * sigma)
	}
	return math.Exp(-(part(dx, g.SigmaX) + part(dy, g.SigmaY)) / 2)
}

// Smooth returns the centre's values averaged with those on the same bed at its
// neighbours, among which the centre is not. NaN marks an invalid value, as in Vote.
func (g Gaussian) Smooth(dst, centre []float32, around []Neighbour, beds Beds) []float32 {
	weights := make([]float64, 0, 64)
	for _, n := range around {
		weights = append(weights, g.Weight(n.DX, n.DY))
	}
	dst = dsp.Resize(dst, len(centre))
	for j, value := range centre {
		sample := g.First + float64(j)*g.Step
		dipX, dipY := beds.X.At(sample)/g.Step, beds.Y.At(sample)/g.Step
		var vote Vote
		vote.Add(float64(value), 1)
		for k := range around {
			n := &around[k]
			at := float64(j) + dipX*float64(n.DX) + dipY*float64(n.DY)
			if at > -0.5 && at < float64(len(n.Values))-0.5 {
				vote.Add(nearestValid(n.Values, at), weights[k])
			}
		}
		dst[j] = float32(vote.Mean(float64(value)))
	}
	return dst
}

// nearestValid interpolates between valid values, and beside an invalid one takes
// the nearer.
func nearestValid(x []float32, position float64) float64 {
	if value := between(x, position); !math.IsNaN(value) {
		return value
	}
	return float64(x[int(position+0.5)])
}
