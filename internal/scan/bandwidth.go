package scan

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// asGood is the share of the best width that another trial must reach to be as good.
// The range of such trials is taken for two standard deviations each way.
const asGood = 0.98

// pickBandwidth is the paper's rule: of the trials, each cut off at the same level of
// noise, the best has the widest spectrum of signal.
func (o Options) pickBandwidth(windows []*window) ([]*window, *picks) {
	if len(windows) == 0 {
		return nil, nil
	}
	trials := o.Trials()
	step := trials[1] - trials[0]
	for _, w := range windows {
		w.score = nil
		for k, trial := range w.trials {
			w.score = append(w.score, trial.width(o.FMin, w.cutOff(k, o.Zeta)))
		}
		k := floats.MaxIdx(w.score)
		w.best = trials[k]
		if k > 0 && k < len(trials)-1 {
			offset, _ := vertex(-w.score[k-1], -w.score[k], -w.score[k+1])
			w.best += offset * step
		}
		rivals := floats.Count(func(width float64) bool { return width >= asGood*w.score[k] }, w.score)
		w.sd = float64(max(rivals, 2)) * step / 4
	}
	return windows, o.chooseTogether(windows, false)
}

// width is the equivalent width of the signal's amplitude A between two frequencies,
// (integral of A)^2 / integral of A^2, in Hz. A flat spectrum has its whole width.
func (s spectrum) width(fmin, fmax float64) float64 {
	var area, energy float64
	for k, p := range s.signal {
		f := float64(k) * s.df
		if inside := min(f+s.df/2, fmax) - max(f-s.df/2, fmin); inside > 0 {
			area += inside * math.Sqrt(p)
			energy += inside * p
		}
	}
	if energy == 0 {
		return 0
	}
	return area * area / energy
}
