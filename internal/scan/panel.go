package scan

import (
	"math"
	"sort"

	"suq/internal/attenuation"
	"suq/internal/dsp"
)

// Panel returns a section's traces compensated with one trial, up to that trial's
// cut-off in each window. Panels can then be compared at one level of noise.
func (r Result) Panel(s Section, trial int, o Options, filter *attenuation.Filter) ([][]float32, error) {
	// After a loss of so many sample intervals nothing is left to restore, and the
	// filters would grow long.
	const hopeless = 100
	invQ := o.Trials()[trial]
	var panel [][]float32
	var tstar, fmax []float32
	for _, t := range s.Traces {
		tstar, fmax = tstar[:0], fmax[:0]
		for i := range t.Data {
			time := max(t.T0+float64(i)*s.Dt, 0)
			if tstar = append(tstar, float32(min(time*invQ, hopeless*s.Dt))); len(r.Windows) > 0 {
				fmax = append(fmax, float32(r.cutOffAt(time, trial)))
			}
		}
		data := make([]float32, len(t.Data))
		if err := filter.Apply(data, t.Data, s.Dt, tstar, fmax); err != nil {
			return nil, err
		}
		panel = append(panel, data)
	}
	return panel, nil
}

// cutOffAt is linear between the windows' centres.
func (r Result) cutOffAt(time float64, trial int) float64 {
	j := sort.Search(len(r.Windows)-1, func(j int) bool { return r.Windows[j].Centre() >= time })
	above, below := r.Windows[max(j-1, 0)], r.Windows[j]
	if j == 0 || time >= below.Centre() {
		return below.CutOff[trial]
	}
	share := (time - above.Centre()) / (below.Centre() - above.Centre())
	return above.CutOff[trial] + share*(below.CutOff[trial]-above.CutOff[trial])
}

// Shown returns so many trials for the eye to compare: from the weakest to one with
// twice the loss of the middle pick, or to the last if there is no pick.
func (r Result) Shown(count int, o Options) []int {
	count = min(count, o.NQ)
	last := o.NQ - 1
	if len(r.Windows) > 0 {
		k, _ := between(o.Trials(), 2*r.Windows[len(r.Windows)/2].Pick)
		last = max(k+1, count-1)
	}
	shown := make([]int, count)
	for i := range shown {
		shown[i] = int(math.Round(float64(i*last) / float64(max(count-1, 1))))
	}
	return shown
}

// Balance gives a panel unit rms amplitude at every time, over a window's length each
// way. Otherwise the gain of compensation would hide its sharpness.
func (r Result) Balance(panel [][]float32, dt float64) {
	if len(r.Windows) == 0 {
		return
	}
	var power []float64
	for _, data := range panel {
		power = append(power, make([]float64, max(len(data)-len(power), 0))...)
		for i, x := range data {
			power[i] += float64(x) * float64(x) / float64(len(panel))
		}
	}
	power = dsp.RunningMean(nil, power, r.Windows[0].Samples(dt))
	for _, data := range panel {
		for i, x := range data {
			if x != 0 {
				data[i] = float32(float64(x) / math.Sqrt(power[i]))
			}
		}
	}
}
