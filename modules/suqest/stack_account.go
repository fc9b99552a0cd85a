package main

import (
	"suq/flow"
	"suq/internal/estimate"
	"suq/internal/table"
)

// account tells the user what was chosen and what came of it.
type account struct {
	job    *flow.Job
	method string

	profiles         int
	status           map[table.Status]int
	fmin, fmax       float64 // sums over the estimates
	loss, time, rows float64
}

// begin describes the first ensemble.
func (a *account) begin(e *flow.Ensemble, p *estimate.Problem) {
	if a.status != nil {
		return
	}
	a.status = map[table.Status]int{}
	first, last := p.Windows[0], p.Windows[len(p.Windows)-1]
	a.job.Logf("%s", e.Grid)
	a.job.Logf("method %s; the first ensemble has %d traces, and %d windows of %.4g s from %.4g to %.4g s",
		a.method, len(e.Traces), len(p.Windows), first.End-first.Start, first.Start, last.End)
}

func (a *account) add(rows []table.Row) {
	a.profiles++
	for _, r := range rows {
		a.status[r.Status]++
		if r.Status == table.OK || r.Status == table.Bound {
			a.loss, a.time = a.loss+r.InvQ*(r.T2-r.T1), a.time+r.T2-r.T1
		}
		if r.FMax > 0 {
			a.fmin, a.fmax, a.rows = a.fmin+r.FMin, a.fmax+r.FMax, a.rows+1
		}
	}
}

func (a *account) end() {
	a.job.Logf("%d ensembles; intervals: %d ok, %d bound, %d noise, %d dead",
		a.profiles, a.status[table.OK], a.status[table.Bound], a.status[table.Noise], a.status[table.Dead])
	if a.rows > 0 {
		a.job.Logf("the usable band is %.3g to %.3g Hz on average", a.fmin/a.rows, a.fmax/a.rows)
	}
	switch {
	case a.loss > 0:
		a.job.Logf("Q from the mean of 1/Q is %.0f", a.time/a.loss)
	case a.time > 0:
		a.job.Logf("the mean of 1/Q is not positive: these data show no attenuation")
	case a.status[table.Noise] > 0:
		a.job.Warnf("no estimate anywhere: no band stands clear of the noise; try a larger ensemble= or longer windows")
	default:
		a.job.Warnf("no estimate anywhere: the windows are dead, muted, masked, without a horizon or off the traces")
	}
}
