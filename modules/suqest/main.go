// Suqest estimates Q from seismic traces.
package main

import (
	"maps"
	"slices"

	"suq/flow"
	"suq/internal/estimate"
	"suq/modules/internal/given"
)

// A mode is the estimation of Q from one kind of data.
type mode interface {
	validate() error // tests its parameters together
	cut() flow.Cut
	run(job *flow.Job) error
}

// modes holds, for each value of mode=, the function that declares its parameters.
var modes = map[string]func(*flow.Program, *common) mode{
	"stack": declareStack,
	"vsp":   declareVSP,
	"cmp":   declareGathers,
}

// common holds the parameters of every mode.
type common struct {
	method     *flow.Param[string] // empty leaves the choice to the mode
	fmin, fmax *flow.Param[float64]
	table      given.Table
}

func main() {
	p := flow.New("suqest", "estimate Q from stacks, VSPs and CMP gathers")
	p.Usage = "<line.su >q.su [parameters]\n<line.su win1=A,B win2=C,D table=-\n<vsp.su mode=vsp zq=0,700,1100 >q.su\n<gathers.su mode=cmp tint=0.5,0.9 vint=1500,2000 >q.su"
	p.Notes = notes
	p.Reads = "trid, delrt, iline, xline, sx, sy, gx, gy; in VSPs and gathers also cdp, offset, gelev, selev, sdepth"
	p.Writes = "the header of each ensemble's middle trace"
	p.Example = "suqest <line.sgy >q.sgy table=q.csv && suinvq qfile=q.sgy <line.sgy >sharp.sgy"

	names := slices.Sorted(maps.Keys(modes))
	chosen := p.Choice("mode", "stack", names, "the kind of data")
	c := &common{
		method: p.Choice("method", "", estimate.Names(), "the estimator").Default("ml for stacks, else pulse"),
		fmin:   p.Float("fmin", 0, "lowest frequency to use").Unit("Hz").Range(0, 1e15).Default("found from the data"),
		fmax:   p.Float("fmax", 0, "highest frequency to use").Unit("Hz").Positive().Default("found from the data"),
	}
	c.table = given.DeclareTable(p)
	declared := map[string]mode{}
	for _, name := range slices.Concat([]string{"stack"}, names) { // the default leads the help
		if declared[name] == nil {
			declared[name] = modes[name](p, c)
		}
	}
	p.Validate(func() error {
		if c.fmax.Given() && c.fmax.Value <= c.fmin.Value {
			return c.fmax.Errorf("must be above fmin")
		}
		if err := refuseMisplaced(p.Words(), chosen.Value, names, c); err != nil {
			return err
		}
		return declared[chosen.Value].validate()
	})
	p.Cut = func() flow.Cut { return declared[chosen.Value].cut() }
	p.Main(func(job *flow.Job) error { return declared[chosen.Value].run(job) })
}

const notes = `The output is Q traces: interval Q against two-way time, and zero where there is no estimate. The table adds the 95 % intervals, the usable band and a status: ok, bound (not told apart from no attenuation), noise (no usable band) or dead.

mode=stack takes stacks and moveout-corrected gathers. Each ensemble of neighbouring traces gives a profile from sliding windows, or one estimate between win1 and win2. Gain, AGC, mutes and stationary filters do no harm. Time-variant filtering and inverse Q look like attenuation or its lack, so estimate before them.

mode=vsp follows the direct wave down a well. Depth is selev (or datum) less gelev, or gelev itself if the arrivals show that it grows downward. Give one component and one source position. The table adds tstar, the one-way loss down to each row's base.

mode=cmp follows the reflections at t0 across gathers before moveout correction. The velocities only guide the search, and may be a fifth out.`
