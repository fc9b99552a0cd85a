package scan

import (
	"sort"

	"suq/internal/attenuation"
)

// Panel returns a section's traces compensated with one trial, up to that trial's
// cut-off in each window. Panels can then be compared at one level of noise.
func (r Result) Panel(s Section, trial int, o Options, filter *attenuation.Filter) ([][]float32, error) {
	invQ := o.Trials()[trial]
	var panel [][]float32
	var tstar, fmax []float32
	for _, t := range s.Traces {
		tstar, fmax = tstar[:0], fmax[:0]
		for i := range t.Data {
			time := max(t.T0+float64(i)*s.Dt, 0)
			tstar, fmax = append(tstar, float32(time*invQ)), append(fmax, float32(r.cutOffAt(time, trial)))
		}
		data := make([]float32, len(t.Data))
		if err := filter.Apply(data, t.Data, s.Dt, tstar, fmax); err != nil {
			return nil, err
		}
		panel = append(panel, data)
	}
	return panel, nil
}

// cutOffAt is linear between the windows' centres. With no window it is zero, for no cut-off.
func (r Result) cutOffAt(time float64, trial int) float64 {
	if len(r.Windows) == 0 {
		return 0
	}
	j := sort.Search(len(r.Windows)-1, func(j int) bool { return r.Windows[j].Centre() >= time })
	above, below := r.Windows[max(j-1, 0)], r.Windows[j]
	if j == 0 || time >= below.Centre() {
		return below.CutOff[trial]
	}
	share := (time - above.Centre()) / (below.Centre() - above.Centre())
	return above.CutOff[trial] + share*(below.CutOff[trial]-above.CutOff[trial])
}
