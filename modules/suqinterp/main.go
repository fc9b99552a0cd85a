// Suqinterp spreads picks of Q over a survey, guided by its velocities.
package main

import (
	"errors"
	"math"

	"suq/flow"
	"suq/internal/qmodel"
	"suq/modules/internal/given"
)

type parameters struct {
	picks, like, regression *flow.Param[string]
	inType, outType         *flow.Param[string]
	outside                 *flow.Param[bool]
	velocities              *given.Velocities
	key                     given.Key

	alpha, beta, tsmooth *flow.Param[float64]
	water                given.Water
	smooth               *flow.Param[int]

	domain, format *flow.Param[string]
	dz             *flow.Param[float64]
	nz             *flow.Param[int]
}

const notes = `The law q = alpha (v/1000)^beta is fitted to the picks. What it leaves unexplained is
interpolated between them, along a line or on triangles, so the field has the shape of
the velocities and the loss of the picks. Without velocities, 1/Q itself is
interpolated. Without picks, the law stands alone.

A table of picks needs a place (cdp, x and y, iline and xline, or trace), times, and q,
qeff or invq, which count in that order. A pick with invq_sd leans on its neighbours as
far as it is uncertain; others are honoured exactly.

domain=depth stretches each trace along vertical rays, which misplaces Q under steep
dips and strong sideways changes of velocity.`

func main() {
	p := flow.New("suqinterp", "spread picks of Q over a survey, guided by its velocities")
	p.Usage = "<picks.su >q.su vfile=vint.su\npicks=picks.csv >q.su like=line.su"
	p.Notes = notes
	p.Reads = "the place (see key)"
	p.Writes = "those of like or vfile; in depth also trid, ns, dt, d1, delrt"
	p.Example = "suqscan <stack.su | suqinterp vfile=vint.su regression=law.csv >q.su\n" +
		"suqinterp picks=picks.csv vfile=vint.su domain=depth dz=10 format=raw >q.bin"
	p.Main(declare(p).run)
}

func declare(p *flow.Program) *parameters {
	const mostSamples = math.MaxInt16
	c := &parameters{key: given.DeclareKey(p)}
	c.picks = p.InFile("picks", "a table of picks, in place of Q traces on stdin; - reads it from stdin")
	c.inType = p.Choice("qtype", "interval", []string{"interval", "effective"}, "what unmarked Q traces hold")
	c.like = p.InFile("like", "traces that give the output's places and sampling").Default("vfile")
	c.outside = p.Bool("outside", false, "take picks outside the velocities' grid, with the nearest velocity")
	c.smooth = p.Int("smooth", 0, "passes that move each place halfway to its neighbours").Range(0, 100)
	c.tsmooth = p.Float("tsmooth", 0, "length of a running mean that rounds the steps between picks").Unit("s").Range(0, 1e4)
	c.water = given.DeclareWater(p)

	p.Group("The law")
	c.alpha = p.Float("alpha", math.NaN(), "Q at 1000 m/s").Default("fitted, else 11.03").Range(1e-3, 1e5)
	c.beta = p.Float("beta", math.NaN(), "the power of velocity").Default("fitted, else 2.2").Range(-6, 6)
	c.regression = p.OutFile("regression", "the picks with their velocities and the law, as CSV for suqplot kind=regression")

	p.Group("Output")
	c.outType = p.Choice("outtype", "interval", []string{"interval", "effective"}, "an effective Q is the average from time zero")
	c.domain = p.Choice("domain", "time", []string{"time", "depth"}, "the output's axis")
	c.dz = p.Float("dz", 10, "depth interval").Unit("m").Range(1e-6, 1e4)
	c.nz = p.Int("nz", 0, "number of depths").Default("down to the end of the first velocity trace").Range(1, mostSamples)
	c.format = p.Formats("raw")
	c.velocities = given.DeclareVelocities(p)

	p.Validate(func() error {
		p.NoInput = c.picks.Given() && c.picks.Value != "-"
		return c.validate()
	})
	return c
}

func (c *parameters) validate() error {
	if !c.like.Given() && !c.velocities.FromFile() {
		return errors.New("nothing gives the output's places; give vfile=, or like= with the traces that Q is for")
	}
	if c.regression.Value == "-" {
		return c.regression.Errorf("stdout carries the Q traces; name a file")
	}
	if c.velocities.Given() {
		return nil
	}
	if c.domain.Value == "depth" {
		return c.domain.Errorf("%w", c.velocities.Require())
	}
	if c.alpha.Given() || c.beta.Given() || c.regression.Given() {
		return errors.New("alpha=, beta= and regression= need velocities; give vfile=, tnmo= with vnmo=, or tint= with vint=")
	}
	return nil
}

func (c *parameters) run(job *flow.Job) error {
	picks, err := c.readPicks(job)
	if err != nil {
		return err
	}
	grid, err := c.openGrid(job)
	if err != nil {
		return err
	}
	model, err := c.build(job, picks, grid)
	if err != nil {
		return err
	}
	return c.write(job, model, grid)
}

func (c *parameters) givenLaw() qmodel.Law {
	return qmodel.Law{Alpha: c.alpha.Value, Beta: c.beta.Value}
}
