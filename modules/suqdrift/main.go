// Suqdrift estimates Q at a well, from the drift of check shots behind the sonic log.
package main

import (
	"suq/flow"
)

const usage = `las=well.las checkshots=shots.csv [zq=300,900] table=-
tlog=0.336 drift=0.015 table=-
las=well.las checkshots=shots.csv method=tie <well.sgy table=-
qp=67 vsvp=0.37 table=-`

const notes = `In rock that absorbs, a seismic wave is slower than the sonic tool's, so check shots drift behind
the integrated sonic: Q = tlog ln(flog/fseis) / (pi drift), with one-way times. Where they run
ahead of it, or within their error of it, there is no Q to give and the status is bound.

Check shots are a table with a depth (headed depth, md or tvd; both md and tvd for a deviated
well) and a vertical time (time, owt or twt). Units come from the headings, or else from
agreement with the sonic. Depths in zq= and in the output are the log's own.

    method=drift  the formula, fitted to the check shots layer by layer
    method=model  the Q whose attenuated synthetic is delayed by that drift
    method=tie    the Q whose synthetic is most like the trace at the well, on stdin

    out=q             a Q trace
    out=qs            the same for S waves, by Udias's relation
    out=reflectivity  the log's, on seismic times, for suqest reflectivity=
    out=synthetic     that under the wavelet, attenuated by the estimated Q
    out=tie           the trace at the well, the best synthetic, and the best lossless one

The table adds the columns tlog and drift (one-way, s), and where they apply vsvp, qs and
correlation.`

const example = `suqdrift las=well.las checkshots=shots.csv zq=300,900 table=q.csv levels=levels.csv >q.su
suqplot kind=drift table=q.csv <levels.csv >drift.png`

func main() {
	p := flow.New("suqdrift", "estimate Q at a well, from the drift of check shots behind the sonic log")
	p.Usage, p.Notes, p.Example = usage, notes, example
	s := declare(p)
	p.Validate(func() error {
		if s.out.Value == "tie" && !s.method.Given() {
			s.method.Value = "tie"
		}
		p.NoInput = s.method.Value != "tie"
		return s.validate()
	})
	p.Main(func(job *flow.Job) error { return (&run{settings: s, Job: job}).run() })
}
