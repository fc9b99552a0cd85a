package qfield

import (
	"fmt"
	"math"
	"slices"

	"suq/internal/table"
)

// Lossless is the value of a Q trace that stands for no attenuation.
const Lossless = 10000

// ToQ returns the sample of a Q trace for a value of 1/Q.
func ToQ(invQ float64) float32 { return float32(max(1/max(invQ, 1.0/Lossless), MinQ)) }

// ToInvQ returns 1/Q for a positive sample of a Q trace.
func ToInvQ(q float32) float64 {
	if q >= Lossless {
		return 0
	}
	return 1 / float64(q)
}

// MinQ is the least Q that is taken. Waves do not propagate at far lower values,
// which more likely are 1/Q, or seismic samples.
const MinQ = 0.5

// FromSamples reads the samples of a Q trace that starts at t0. Zeros are filled
// linearly in 1/Q, and a trace of zeros gives an empty profile.
func FromSamples(q []float32, t0, dt float64) (Profile, error) {
	var p Profile
	last := -1
	for i, v := range q {
		switch {
		case v == 0:
			continue
		case last >= 0 && last == i-1 && v == q[last]:
			last = i
			continue
		case v < MinQ:
			return p, notQ(v, t0+float64(i)*dt)
		}
		invQ := ToInvQ(v)
		for k := last + 1; last >= 0 && k < i; k++ {
			share := float64(k-last) / float64(i-last)
			p.Tops, p.InvQ = append(p.Tops, t0+float64(k)*dt), append(p.InvQ, (1-share)*ToInvQ(q[last])+share*invQ)
		}
		p.Tops, p.InvQ, last = append(p.Tops, t0+float64(i)*dt), append(p.InvQ, invQ), i
	}
	return p, nil
}

func notQ(v float32, t float64) error {
	return fmt.Errorf("%g at %.4g s is no Q, which is 0 (unknown) or at least %g", v, t, MinQ)
}

// FromEffectiveSamples is FromSamples for a trace of effective Q.
func FromEffectiveSamples(q []float32, t0, dt float64) (Profile, error) {
	var times, invQ []float64
	for i, v := range q {
		if v == 0 {
			continue
		}
		if v < MinQ {
			return Profile{}, notQ(v, t0+float64(i)*dt)
		}
		times, invQ = append(times, t0+float64(i)*dt), append(invQ, ToInvQ(v))
	}
	return FromEffective(times, invQ, 0)
}

// estimated reports whether a row gives a value to a span of time.
func estimated(r *table.Row) bool {
	return r.Status != table.Noise && r.Status != table.Dead && !math.IsNaN(r.InvQ+r.T1+r.T2)
}

// Paint fills the samples of a Q trace from the rows of one place, shallow first. The
// first row also holds above itself and the last below; gaps between rows are left
// at zero, and rows that overlap meet halfway.
func Paint(q []float32, t0, dt float64, rows []table.Row) {
	clear(q)
	rows = slices.DeleteFunc(slices.Clone(rows), func(r table.Row) bool { return math.IsNaN(r.T1 + r.T2) })
	sample := func(t float64) int { return int(min(max(math.Round((t-t0)/dt), 0), float64(len(q)))) }
	for i := range rows {
		r := &rows[i]
		if !estimated(r) {
			continue
		}
		from, to := 0, len(q)
		if i > 0 {
			from = sample(max(r.T1, (r.T1+rows[i-1].T2)/2))
		}
		if i+1 < len(rows) {
			to = sample(min(r.T2, (r.T2+rows[i+1].T1)/2))
		}
		for k := from; k < to; k++ {
			q[k] = ToQ(r.InvQ)
		}
	}
}

// SetEffective gives each row with an estimate, and no QEff yet, that of a profile at its base.
func SetEffective(rows []table.Row, p Profile) {
	for i := range rows {
		if r := &rows[i]; estimated(r) && math.IsNaN(r.QEff) {
			if tstar := p.TStar(r.T2); tstar > 0 {
				r.QEff = r.T2 / tstar
			}
		}
	}
}
