package attribute

import (
	"math"

	"suq/internal/dsp"
)

// sides are the groups of neighbours among which edge-preserving smoothing chooses:
// all of them, those on each side of the centre, and those in each corner. A
// neighbour belongs unless it lies against the direction given.
var sides = [...]struct{ x, y int }{{0, 0}, {-1, 0}, {1, 0}, {0, -1}, {0, 1}, {-1, -1}, {-1, 1}, {1, -1}, {1, 1}}

// edgeFactor is how many times more alike a part of the neighbours must be than
// all of them to be taken in their place. Noise alone seldom does that.
const edgeFactor = 1.5

// Alike makes the edge-preserving choice of neighbours. Given each one's mean
// squared difference from the centre, it returns the indices of the group that
// differs least, which beside a fault is the group on the centre's side of it.
// It looks only at the neighbours' places.
func Alike(dst []int, around []Neighbour, difference []float64) []int {
	belongs := func(k, side int) bool { return around[k].DX*sides[side].x >= 0 && around[k].DY*sides[side].y >= 0 }
	best, least := 0, math.Inf(1)
	for side := range sides {
		var sum, count float64
		for k := range around {
			if belongs(k, side) {
				sum, count = sum+difference[k], count+1
			}
		}
		if side == 0 {
			sum /= edgeFactor
		}
		if count > 0 && sum/count < least {
			best, least = side, sum/count
		}
	}
	dst = dst[:0]
	for k := range around {
		if belongs(k, best) {
			dst = append(dst, k)
		}
	}
	return dst
}

// EdgePreserving returns the centre trace averaged along the beds with the
// neighbours that are most like it, chosen anew in windows of the given number of
// samples (Walls and Taner, step 2). Noise falls and faults stay sharp. Muted
// samples stay zero and are left out of averages. The centre is not among around.
func EdgePreserving(dst, centre []float32, around []Neighbour, beds Beds, window int) []float32 {
	aligned := make([][]float32, len(around))
	for k, n := range around {
		aligned[k] = flatten(n, beds, len(centre))
	}
	hop := max(window/2, 1)
	taper, difference := dsp.Hann(2*hop), make([]float64, len(around))
	dst = dsp.Resize(dst, len(centre))
	clear(dst)
	var chosen []int
	for start := -hop; start < len(centre); start += hop { // the tapers add up to 1
		from, to := max(start, 0), min(start+2*hop, len(centre))
		for k, other := range aligned {
			difference[k] = squaredDistance(centre[from:to], other[from:to])
		}
		chosen = Alike(chosen, around, difference)
		for i := from; i < to; i++ {
			if centre[i] == 0 {
				continue
			}
			sum, count := float64(centre[i]), 1.0
			for _, k := range chosen {
				if x := aligned[k][i]; x != 0 {
					sum, count = sum+float64(x), count+1
				}
			}
			dst[i] += float32(taper[i-start] * sum / count)
		}
	}
	return dst
}

// flatten shifts a neighbour so that its beds lie at the centre's times. It uses a
// sinc, since anything that dulled high frequencies would pass for absorption.
func flatten(n Neighbour, beds Beds, ns int) []float32 {
	flat := make([]float32, ns)
	for i := range flat {
		at := float64(i)
		at += beds.X.At(at)*float64(n.DX) + beds.Y.At(at)*float64(n.DY)
		if near := int(at + 0.5); at > -0.5 && near < len(n.Values) && n.Values[near] != 0 {
			flat[i] = float32(dsp.Interpolate(n.Values, at))
		}
	}
	return flat
}

func squaredDistance(a, b []float32) (sum float64) {
	for i, x := range a {
		d := float64(x) - float64(b[i])
		sum += d * d
	}
	return sum
}
