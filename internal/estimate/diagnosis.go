package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"suq/internal/table"
)

// Diagnose returns the evidence for each row that a method gave. The misfit is the
// method's own for match and centroid, and otherwise the weighted mean square of
// the log amplitude ratio about each trial line. A dead row has an empty fit.
func Diagnose(method Method, p *Problem, rows []table.Row) []table.Fit {
	m, ok := method.(pairwise)
	if !ok {
		m = pairwise{measure: spectralRatio}
	}
	fits := make([]table.Fit, len(rows))
	if len(p.Windows) < 2 {
		return fits
	}
	s := m.survey(p)
	defer s.fft.Return()
	for n, row := range rows {
		upper, lower, d := s.nearest(row.T1), s.nearest(row.T2), &fits[n]
		if len(s.views[upper].members) == 0 || len(s.views[lower].members) == 0 {
			continue
		}
		d.F = floats.Span(make([]float64, s.fft.Bins()), 0, 0.5/p.Dt)
		d.Upper, d.Lower, d.Fitted = s.amplitudes(upper), s.amplitudes(lower), make([]float64, len(d.F))
		floats.AddConst(math.NaN(), d.Fitted)
		if c := s.pair(upper, lower); c != nil && upper != lower && !math.IsNaN(row.InvQ) {
			explain(d, c, m.measure(c).misfit, row)
		}
	}
	return fits
}

// nearest is the window whose centre lies closest to a time.
func (s *survey) nearest(t float64) (best int) {
	for j, w := range s.Windows {
		if math.Abs(w.Centre()-t) < math.Abs(s.Windows[best].Centre()-t) {
			best = j
		}
	}
	return best
}

// amplitudes is window j's amplitude spectrum, even if none of it is usable.
func (s *survey) amplitudes(j int) []float64 {
	power := s.views[j].power
	if power == nil {
		power = taperedPower(s, j)
	}
	amplitudes := make([]float64, len(power))
	for k, p := range power {
		amplitudes[k] = math.Sqrt(p)
	}
	return amplitudes
}

// explain adds the row's line and the misfit around it.
func explain(d *table.Fit, c *pair, misfit func(float64) float64, row table.Row) {
	const trials, deviations = 81, 4
	delay, ratio := row.T2-row.T1, c.logRatio()
	if !c.Sliding {
		delay, _ = c.delay(fadingOf(c))
	}
	untilted := func(tstar float64) []float64 {
		return floats.AddScaledTo(make([]float64, len(ratio)), ratio, 2*math.Pi*tstar, c.f)
	}
	intercept := stat.Mean(untilted(row.InvQ*delay), c.weight) / 2
	for i, k := range c.bins {
		d.Fitted[k] = intercept - math.Pi*c.f[i]*row.InvQ*delay
	}
	if misfit == nil {
		misfit = func(tstar float64) float64 { return stat.PopVariance(untilted(tstar), c.weight) / 4 }
	}
	reach := max(deviations*row.InvQSD, 0.75*math.Abs(row.InvQ))
	d.InvQ = floats.Span(make([]float64, trials), row.InvQ-reach, row.InvQ+reach)
	for _, invQ := range d.InvQ {
		d.Misfit = append(d.Misfit, misfit(invQ*delay))
	}
}
