// Suqabsorb marks anomalous absorption in stacked traces.
package main

import (
	"math"

	"suq/flow"
	"suq/sutrace"
)

const notes = `Absorption lowers the frequency of reflections and narrows their band. The attribute is the
product of the two, averaged over a short time, less its long trend. It is negative in and
below a zone that absorbs more than its surroundings, and zero in mutes. It is not Q, and thin
beds move it too: smoothing along the beds (lateral=) brings out what is more than local. The choices of out=:

    absorption  the local average less the trend, Hz^2
    local       the local average of rms frequency times bandwidth, Hz^2
    trend       its long trend, Hz^2
    mean, rms   frequency, Hz
    bandwidth   twice the spread of frequency, Hz
    dip         of the beds along the line, seconds a trace
    crossdip    across lines, seconds a line
    semblance   along the dip, from 0 to 1
    impedance   band-limited: the integral of a zero-phase trace
    hybrid      from 0 to 1, where absorption is anomalous and impedance is low or high

Default times and frequencies suit sampling from 1 to 4 ms, and scale with it beyond that.`

type settings struct {
	out, impedance, linekey         *flow.Param[string]
	fmin, fmax, short, long, maxDip *flow.Param[float64]
	lateral                         *flow.Param[[]float64]
	relative                        *flow.Param[bool]
	polarity                        *flow.Param[int]
}

func declare(p *flow.Program) *settings {
	var s settings
	s.out = p.Choice("out", "absorption", []string{
		"absorption", "local", "trend", "mean", "rms", "bandwidth", "dip", "crossdip", "semblance", "impedance", "hybrid",
	}, "the attribute")
	s.fmin = p.Float("fmin", 5, "the lowest band, and the low cut of impedance").Unit("Hz").Positive()
	s.fmax = p.Float("fmax", 80, "the highest band; keep it below where noise takes over").Unit("Hz").Positive()
	s.short = p.Float("short", 0.08, "length of the local average").Unit("s").Positive()
	s.long = p.Float("long", 1, "length of the trend").Unit("s").Positive()
	s.relative = p.Bool("relative", false, "give absorption as a share of the trend, so that shallow and deep compare")
	p.Group("Along the beds")
	s.lateral = p.Floats("lateral", nil, "standard deviation of Gaussian smoothing; SX,SY smooths across lines too").Unit("traces").Range(0, 100)
	s.maxDip = p.Float("maxdip", 0.006, "the steepest dip looked for").Unit("s a trace").Positive()
	s.linekey = p.String("linekey", "", "the header word that tells lines apart, or none").Default("found from iline and xline")
	p.Group("Impedance")
	s.impedance = p.Choice("impedance", "low", []string{"low", "high"}, "what the hybrid marks: low for gas sands, high for carbonates")
	s.polarity = p.Int("polarity", 1, "1 if a peak is a rise in impedance, -1 if a trough is")
	return &s
}

func main() {
	p := flow.New("suqabsorb", "mark anomalous absorption in stacked traces")
	p.Usage = "<stack.su >attribute.su"
	p.Notes = notes
	p.Reads = "iline and xline, with lateral= and for dips"
	p.Example = "suqabsorb <line.su lateral=15 >absorption.su\nsuqplot <line.su kind=overlay attribute=absorption.su >lens.png"
	s := declare(p)
	p.Validate(s.validate)
	p.Cut = func() flow.Cut {
		if s.needsNeighbours() {
			return flow.Cut{}
		}
		return flow.Cut{By: "trace", Keeps: true, Unnumbered: true}
	}
	p.Main(func(job *flow.Job) error {
		if s.needsNeighbours() {
			return s.stencil(job.Threads).Run(job)
		}
		return job.Filter(func() func(*sutrace.Trace) error { return (&worker{settings: s}).alone })
	})
}

func (s *settings) validate() error {
	_, isWord := sutrace.Lookup(s.linekey.Value)
	switch {
	case len(s.lateral.Value) > 2:
		return s.lateral.Errorf("give one number, or two for a volume")
	case s.lateral.Given() && (s.wantsDips() || s.out.Value == "impedance"):
		return s.lateral.Errorf("does not apply to out=%s", s.out.Value)
	case math.Abs(float64(s.polarity.Value)) != 1:
		return s.polarity.Errorf("must be 1 or -1")
	case !isWord && s.linekey.Value != "" && s.linekey.Value != "none":
		return s.linekey.Errorf("is not a header word")
	}
	return nil
}

func (s *settings) wantsDips() bool {
	return s.out.Value == "dip" || s.out.Value == "crossdip" || s.out.Value == "semblance"
}

// sigma is the smoothing in traces and in lines.
func (s *settings) sigma() (sigma [2]float64) {
	copy(sigma[:], s.lateral.Value)
	return sigma
}

// needsNeighbours reports whether a trace's attribute depends on its neighbours.
func (s *settings) needsNeighbours() bool { return s.wantsDips() || s.sigma() != [2]float64{} }
