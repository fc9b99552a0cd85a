// Suqscan finds Q by compensating with trial values and measuring the spectra.
package main

import (
	"cmp"

	"suq/flow"
	"suq/modules/internal/given"
)

type parameters struct {
	places
	rules
	outputs
	migration
}

const notes = `At each place, time windows are compensated with every trial value of effective Q and
split into signal and noise by local polynomials along the dip. pick=flat takes the Q
that makes the signal's spectrum like the shallower ones: an estimate of Q.
pick=bandwidth takes the Q that gives the widest spectrum at a set level of noise: as
much compensation as the data bear. The picks down a place are chosen together, within
the limits on interval Q.

Without velocities the input is a stack. With them it is prestack, in any order and
without moveout correction, and each trial is migrated at the scanned places alone.
Those are taken from like= or vfile=, which has a trace for each place of the image.`

func main() {
	p := flow.New("suqscan", "find Q by compensating with trial values")
	p.Usage = "<stack.su >q.su\n<prestack.su >q.su vfile=vint.su"
	p.Notes = notes
	p.Reads = "ns, dt, delrt, trid, cdp, iline, xline; prestack also sx, sy, gx, gy, scalco"
	p.Writes = "those of the middle trace of each place; in panel= also fldr, ep, offset"
	p.Example = "suqscan <stack.su table=picks.csv | suqinterp vfile=vint.su >q.su\n" +
		"suqscan <stack.su at=200 scores=scores.csv panel=panel.su table=-\n" +
		"suqplot kind=scan panel=panel.su <scores.csv >scan.png"

	key := given.DeclareKey(p)
	c := &parameters{declarePlaces(p, key), declareRules(p), declareOutputs(p), declareMigration(p)}
	p.Validate(func() error { return cmp.Or(c.places.validate(), c.rules.validate(), c.migration.validate()) })
	p.Cut = func() flow.Cut {
		if c.at.Given() || c.velocities.Given() || c.lineStep.Value > 1 {
			return flow.Cut{}
		}
		return c.sliding().Cut()
	}
	p.Main(c.run)
}

func (c *parameters) run(job *flow.Job) error {
	in, err := job.Input()
	if err != nil {
		return err
	}
	if nyquist := 0.5 / in.Peek()[0].Dt; c.fmin.Value >= nyquist {
		return c.fmin.Errorf("is above the Nyquist frequency, %g Hz", nyquist)
	}
	if c.velocities.Given() {
		return c.scanPrestack(job, in)
	}
	return c.scanStack(job, in)
}
