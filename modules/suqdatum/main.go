// Suqdatum moves shot or CMP gathers down to a deeper datum.
package main

import (
	"math"

	"suq/flow"
	"suq/modules/internal/given"
	"suq/sutrace"
)

type options struct {
	gather, move *flow.Param[string]
	word         *flow.Param[sutrace.Word]
	datum        *flow.Param[float64]
	antialias    *flow.Param[bool]
	velocities   *given.Velocities
}

func main() {
	p := flow.New("suqdatum", "move gathers down to a deeper datum by Kirchhoff summation")
	p.Usage = "<gathers.su >deeper.su tdatum=0.4 vint=1800"
	p.Notes = `The gathers are rebuilt, on their own offsets, as if recorded at the datum, which
becomes time zero. Give them before moveout correction. Offsets may be irregular. The
layers above the datum are taken as flat under each gather.

The far traces fade, since the rays that they stand for came up beyond the spread.
Attenuation in the layers above stays in the data.`
	p.Reads = "offset (else sx, sy, gx, gy, scalco); cdp or fldr"
	p.Writes = "none"
	p.Example = "susort <shots.su cdp offset | suqdatum tdatum=0.9 tint=0.5,0.9 vint=1508,2000 >deeper.su"
	o := &options{
		datum:     p.Float("tdatum", math.NaN(), "two-way time of the new datum").Unit("s").Range(0, 1e3),
		gather:    p.Choice("gather", "cmp", []string{"cmp", "shot"}, "what the gathers are"),
		word:      p.Word("gatherkey", "", "the header word that a gather shares").Default("cdp, or fldr for shots"),
		move:      p.Choice("move", "both", []string{"both", "receivers"}, "what goes down; a shot's receivers alone move rightly under any dip, and its source's vertical time is then taken off"),
		antialias: p.Bool("antialias", true, "leave out of the sum the frequencies that the trace spacing would alias"),
	}
	o.velocities = given.DeclareVelocities(p)
	p.Validate(o.validate)
	p.Validate(o.velocities.Require)
	p.Cut = func() flow.Cut { return flow.Cut{By: o.key().String(), Keeps: true} }
	p.Main(o.run)
}

func (o *options) validate() error {
	if !o.datum.Given() {
		return flow.Usagef("give the new datum's two-way time as tdatum=")
	}
	if o.move.Value == "receivers" && o.gather.Value != "shot" {
		return o.move.Errorf("needs gather=shot")
	}
	return nil
}

// key is the header word that a gather shares.
func (o *options) key() sutrace.Word {
	switch {
	case o.word.Given():
		return o.word.Value
	case o.gather.Value == "shot":
		return sutrace.Fldr
	}
	return sutrace.CDP
}

func (o *options) run(job *flow.Job) error {
	in, err := job.Input()
	if err != nil {
		return err
	}
	if err := o.velocities.Units.RequireOffsets(in.Peek()); err != nil {
		return err
	}
	field, err := o.velocities.Open(job, in.Peek())
	if err != nil {
		return err
	}
	out, err := job.Output(in.Format())
	if err != nil {
		return err
	}
	worker := func() func([]*sutrace.Trace) ([]*sutrace.Trace, error) {
		sampler := field.NewSampler()
		return func(gather []*sutrace.Trace) ([]*sutrace.Trace, error) { return gather, o.lower(gather, sampler) }
	}
	return flow.Gathers(job.Threads, in, o.key(), worker, func(gather []*sutrace.Trace) error {
		for _, t := range gather {
			if err := out.Write(t); err != nil {
				return err
			}
		}
		return nil
	})
}
