package scan

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
)

// Migration and the mixing of traces make noise coherent, so that the polynomials take
// it for signal. It then shows only as a floor, on which the spectrum stops falling.
// So the first picks use the strong core of each band, and the later ones as much more
// as falls in the way that those picks foretell.
const (
	// coreShare is the weakest signal of the core, beside the peak: 13 dB.
	coreShare = 0.05
	// A floor is where log power stays floorRise above what was foretold. The band
	// then ends where the excess was last below floorFoot.
	floorRise, floorFoot = 1.5, 0.3
)

// core is the end of the strong part of the usable band.
func (w *window) core() int {
	signal := dsp.RunningMean(nil, w.signal, bandSmoothing)
	end := min(max(w.dominant+1, w.first()+fewestBins+1), len(signal))
	for end < len(signal) && signal[end] >= coreShare*signal[w.dominant] {
		end++
	}
	return end
}

// useUpTo makes the usable band below a bin the one that is matched.
func (w *window) useUpTo(end int) {
	w.weight = slices.Clone(w.usable)
	clear(w.weight[end:])
}

// floor returns the bin at which a window's log power, compensated as foretold, lifts
// off the reference for good. It is past the last bin if there is no floor.
func (r reference) floor(w *window, logs []float64) int {
	core, end := w.core(), 0
	excess, trust := make([]float64, len(logs)), make([]float64, len(logs))
	for k, weight := range w.usable {
		if weight > 0 && r.weight[k] > 0 {
			excess[k], trust[k], end = logs[k]-r.mean[k], weight, k+1
		}
	}
	if end <= core || floats.Sum(trust[:core]) == 0 {
		return len(logs)
	}
	level := floats.Dot(excess[:core], trust[:core]) / floats.Sum(trust[:core])
	for k := range excess {
		if trust[k] > 0 {
			excess[k] -= level
		}
	}
	excess = dsp.RunningMean(nil, excess[:end], bandSmoothing)
	for k := core; k < end; k++ {
		if excess[k] > floorRise {
			for k > core && excess[k-1] > floorFoot {
				k--
			}
			return k
		}
	}
	return len(logs)
}
