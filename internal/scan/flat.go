package scan

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

const (
	// passes is how often the windows are matched and picked.
	passes = 3
	// taperOverlap is the number of neighbouring frequencies that Hann's taper
	// makes into one independent look.
	taperOverlap = 1.94
	// outlier is the residual, in standard deviations, from which a frequency or a
	// window counts for less (Huber's weights). Thin beds cut notches.
	outlier = 1.5
	// A narrow band can fit well by chance, so the scatter of log power is taken
	// as if priorBins more frequencies had shown the variance priorScatter.
	priorBins, priorScatter = 3, 0.3
)

// pickFlat takes for each window the trial that makes its signal most like that of
// the windows above, as they are compensated.
//
// That fixes only differences of t*. The first window is first given no loss, and
// then the loss that the picks below it imply.
func (o Options) pickFlat(windows []*window) ([]*window, *picks) {
	if len(windows) < 2 {
		return nil, nil
	}
	trials := o.Trials()
	logs := make([][][]float64, len(windows))
	for j, w := range windows {
		logs[j] = w.logSignals()
	}
	var matched []*window
	var chosen *picks
	for range passes {
		if matched = matchDown(windows, logs, trials, chosen); len(matched) < 2 {
			return nil, nil
		}
		chosen = o.chooseTogether(matched, true)
	}
	for _, w := range windows {
		w.reach = min(w.reach, float64(w.floor)*w.df)
	}
	return matched, chosen
}

// logSignals returns the log of each trial's signal in the usable band.
func (w *window) logSignals() [][]float64 {
	logs := make([][]float64, len(w.trials))
	for i, trial := range w.trials {
		logs[i] = make([]float64, len(w.usable))
		for k, weight := range w.usable {
			if weight > 0 {
				logs[i][k] = math.Log(trial.signal[k])
			}
		}
	}
	return logs
}

// matchDown scores the windows from the top, and returns those that could be matched.
// before holds the picks of the last pass, or is nil.
func matchDown(windows []*window, logs [][][]float64, trials []float64, before *picks) []*window {
	var matched []*window
	bins := len(windows[0].usable)
	shallow := reference{make([]float64, bins), make([]float64, bins)}
	for j, w := range windows {
		own, foretold := logs[j], trials[0]
		if before == nil {
			w.useUpTo(w.core())
		} else {
			tstar := max(before.times.tstar(w.time).at(before.tstar), 0)
			own, foretold = shallow.unblurred(own, 2*math.Pi*w.blur*tstar/w.df), tstar/w.time
			w.floor = shallow.floor(w, interpolated(own, trials, foretold))
			w.useUpTo(w.floor)
		}
		if j == 0 {
			shallow.add(interpolated(own, trials, foretold), w.weight, 0)
		}
		scatter, level, ok := shallow.match(w, own, trials)
		if !ok {
			continue
		}
		if j > 0 {
			shallow.add(interpolated(own, trials, w.best), w.weight, level)
		}
		if len(matched) == 1 {
			// The first window matches itself, so its scatter is the second's.
			matched[0].sd *= math.Sqrt(scatter)
		}
		if j > 0 {
			w.sd *= math.Sqrt(scatter)
		}
		matched = append(matched, w)
	}
	return matched
}

// A reference is the weighted mean log power of the windows compensated so far.
type reference struct{ mean, weight []float64 }

func (r reference) add(logs, weight []float64, level float64) {
	for k, w := range weight {
		if w > 0 {
			r.weight[k] += w
			r.mean[k] += (logs[k] - level - r.mean[k]) * w / r.weight[k]
		}
	}
}

// unblurred undoes a bias of spectra that were tapered before they were compensated.
// The taper averages over frequencies, and attenuation tilts that average toward the
// low side, so that the source's spectrum appears to lie higher by some shift, in bins.
// Left in, this hides several per cent of t*.
func (r reference) unblurred(logs [][]float64, shift float64) [][]float64 {
	lift := make([]float64, len(r.mean))
	for k := 1; k < len(lift)-1; k++ {
		below, above := k, k
		if r.weight[k-1] > 0 {
			below--
		}
		if r.weight[k+1] > 0 {
			above++
		}
		if r.weight[k] > 0 && above > below {
			lift[k] = min(shift, 1) * (r.mean[above] - r.mean[below]) / float64(above-below)
		}
	}
	lifted := make([][]float64, len(logs))
	for i, trial := range logs {
		lifted[i] = floats.AddTo(make([]float64, len(lift)), trial, lift)
	}
	return lifted
}

// match scores a window's trials against the reference. It sets the window's best
// 1/Q, and the standard deviation that this would have if log power scattered by 1.
// It returns the variance by which log power does scatter, and its mean excess.
func (r reference) match(w *window, logs [][]float64, trials []float64) (scatter, level float64, ok bool) {
	trust := make([]float64, len(w.weight))
	shared := 0
	for k, own := range w.weight {
		if own > 0 && r.weight[k] > 0 {
			trust[k] = 1 / (1/own + 1/r.weight[k])
			shared++
		}
	}
	if shared < fewestBins {
		return 0, 0, false
	}
	weight := append([]float64(nil), trust...)
	ratio := make([]float64, len(trust))
	w.score = make([]float64, len(trials))
	for range 2 { // the second time without the outliers of the first
		for i := range trials {
			w.score[i] = stat.PopVariance(floats.SubTo(ratio, logs[i], r.mean), weight)
		}
		var curvature float64
		if w.best, curvature = lowest(trials, w.score); curvature == 0 {
			return 0, 0, false
		}
		w.sd = math.Sqrt(2 * taperOverlap / (curvature * floats.Sum(weight)))

		floats.SubTo(ratio, interpolated(logs, trials, w.best), r.mean)
		var variance float64
		level, variance = stat.PopMeanVariance(ratio, weight)
		scatter = (variance*floats.Sum(weight) + priorBins*priorScatter) / float64(shared-2+priorBins)
		for k, t := range trust {
			weight[k] = t * huber((ratio[k]-level)*math.Sqrt(t/scatter))
		}
	}
	for i, variance := range w.score {
		w.score[i] = 1 / math.Sqrt(1+max(variance, 0))
	}
	return scatter, level, true
}

// lowest returns the 1/Q of least misfit, from the parabola through the best trial and
// its neighbours, and the misfit's second derivative there. It may lie beyond the
// trials: the limits are for the joint pick to keep.
func lowest(trials, misfit []float64) (invQ, curvature float64) {
	step := trials[1] - trials[0]
	k := min(max(floats.MinIdx(misfit), 1), len(trials)-2)
	offset, curvature := vertex(misfit[k-1], misfit[k], misfit[k+1])
	return trials[k] + offset*step, curvature / (step * step)
}

// interpolated returns the log spectrum for a 1/Q between the trials, or beyond them.
func interpolated(logs [][]float64, trials []float64, invQ float64) []float64 {
	k, share := between(trials, invQ)
	out := floats.ScaleTo(make([]float64, len(logs[k])), 1-share, logs[k])
	floats.AddScaled(out, share, logs[k+1])
	return out
}

// huber is the weight of a residual of z standard deviations.
func huber(z float64) float64 { return outlier / max(math.Abs(z), outlier) }
