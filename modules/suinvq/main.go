// Suinvq undoes absorption: stabilised inverse Q filtering of amplitude and phase.
package main

import (
	"suq/flow"
	"suq/internal/attenuation"
	"suq/modules/internal/given"
)

type parameters struct {
	gain, fref, fmax       *flow.Param[float64]
	mode                   *flow.Param[string]
	keepMute, nmo, stretch *flow.Param[bool]
	cutOffs                given.CutOffs
	q                      *given.Q
	velocities             *given.Velocities
}

var modes = map[string]attenuation.Mode{"both": attenuation.Both, "amplitude": attenuation.Amplitude, "phase": attenuation.Phase}

func main() {
	p := flow.New("suinvq", "undo absorption with a stabilised inverse Q filter")
	p.Usage = "<in.su >out.su q=80 [parameters]\n<in.su >out.su qfile=q.su [parameters]"
	p.Notes = notes
	p.Reads = "ns, dt, delrt, trid; those that give the place; offset, with velocities"
	p.Writes = "none"
	p.Example = "suqest <line.sgy >q.sgy && suinvq qfile=q.sgy <line.sgy >sharp.sgy\n" +
		"suinvq tq=0,0.8,1.4 q=60,100,150 gain=24 fmax=70 <line.su >sharp.su"

	in := parameters{
		gain:     p.Float("gain", 30, "the largest gain").Unit("dB").Range(0, 80),
		fref:     p.Float("fref", 0, "the frequency that keeps its time").Unit("Hz").Range(0.01, 1e12).Default("Nyquist"),
		mode:     p.Choice("mode", "both", []string{"both", "amplitude", "phase"}, "what to undo"),
		fmax:     p.Float("fmax", 0, "the gain tapers back to 0 dB from here to 1.25 times this").Unit("Hz").Positive().Default("none"),
		cutOffs:  given.DeclareCutOffs(p),
		keepMute: p.Bool("keepmute", true, "keep a trace's leading zeros at zero"),
		nmo:      p.Bool("nmo", false, "moveout is already removed; needs velocities"),
		stretch:  p.Bool("stretch", false, "with nmo=1, also allow for the stretch of the wavelets"),
		q:        given.DeclareQ(p),
	}
	in.velocities = given.DeclareVelocities(p)
	p.Validate(in.q.Require)
	p.Validate(in.validate)
	p.Cut = func() flow.Cut {
		files := in.q.File.Given() || in.velocities.File.Given() || in.cutOffs.Given()
		return flow.Cut{By: "trace", Keeps: true, Unnumbered: !files}
	}
	p.Main(in.run)
}

func (in parameters) validate() error {
	switch {
	case in.stretch.Value && !in.nmo.Value:
		return in.stretch.Errorf("needs nmo=1")
	case in.nmo.Value:
		return in.velocities.Require()
	}
	return nil
}

const notes = `
The gain undoes the loss while that is small, reaches gain= at most, and returns to 1
where the signal is beyond recovery. Noise grows with it: set fmax=, or cutoffs=, where
the signal ends.

With fref at Nyquist, compensation moves events earlier. With fref at the dominant
frequency they stay where they are.

Without velocities, a sample's loss is that of a vertical path. With them, it takes the
effective Q of its zero-offset time along its own travel time.`
