package estimate

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// sameSide chooses the neighbours whose autocorrelations are averaged, so as to
// preserve edges. Of the half and quarter ensembles that hold the middle trace, it takes
// the most uniform, if that is far more uniform than the whole; otherwise it takes all.
func (s *survey) sameSide(members []int, w Window) []int {
	const (
		edge   = 10 // how many times more uniform a part must be
		fewest = 3  // traces in a part
	)
	if len(members) <= fewest {
		return members
	}
	// The first two lags of the autocorrelation: a window's energy and its mean frequency.
	energy, sharpness := make([]float64, len(members)), make([]float64, len(members))
	for m, i := range members {
		var sum, rough, previous float64
		for _, v := range s.Cut(i, w) {
			x := float64(v) * s.Traces[i].Scale
			sum, rough, previous = sum+x*x, rough+square(x-previous), x
		}
		energy[m], sharpness[m] = math.Log(sum)/2, math.Log(rough/sum)
	}
	inside := make([]float64, len(members))
	spread := func(side [2]int) (variance float64, chosen []int) {
		for m, i := range members {
			if at := s.offset(i); at[0]*side[0] >= 0 && at[1]*side[1] >= 0 {
				inside[m], chosen = 1, append(chosen, i)
			} else {
				inside[m] = 0
			}
		}
		return stat.Variance(energy, inside) + stat.Variance(sharpness, inside), chosen
	}
	least, best := spread([2]int{})
	least /= edge
	for _, side := range [...][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
		if variance, chosen := spread(side); len(chosen) >= fewest && variance < least {
			least, best = variance, chosen
		}
	}
	return best
}

// offset is where a trace lies from the ensemble's middle one, along and across the line.
func (s *survey) offset(trace int) [2]int {
	if s.Offsets == nil {
		return [2]int{trace - len(s.Traces)/2, 0}
	}
	return s.Offsets[trace]
}
