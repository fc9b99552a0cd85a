// Suqmig is Kirchhoff prestack time migration that removes absorption.
package main

import (
	"errors"
	"math"

	"suq/flow"
	"suq/internal/imaging"
	"suq/modules/internal/given"
)

const notes = `Traces may come in any order, with no moveout correction. The image has the places,
headers and sampling of vfile=, or of like=. Each image point undoes the loss of its own
effective Q along the whole travel time; without Q this is a plain migration.

A plane keeps the amplitude that it has in one offset's traces, and offsets add. The image
is not divided by the fold, so the images of parts of the input add up to that of the whole.`

type parameters struct {
	velocities *given.Velocities
	q          *given.Q
	geometry   *given.Geometry
	cutOffs    given.CutOffs

	gain, fref, fmax                    *flow.Param[float64]
	angle, aperture, stretch, antialias *flow.Param[float64]

	like             *flow.Param[string]
	offsets, spacing *flow.Param[[]float64]
	dims             *flow.Param[int]
	maxMemory        *flow.Param[float64]
}

func main() {
	p := flow.New("suqmig", "Kirchhoff prestack time migration that removes absorption")
	p.Usage = "<prestack.su >image.su vfile=vint.su [qfile=q.su]"
	p.Notes = notes
	p.Reads = "sx, sy, gx, gy, scalco, counit, offset, delrt; cdpx and cdpy of a SEG-Y stack; cdp with dx="
	p.Writes = "those of vfile or like, with offset and trid; cdpt in gathers"
	p.Example = "suqmig <shots.su >image.su vfile=vint.su qfile=q.su cutoffs=scan.csv\n" +
		"suqmig <shots.su >gathers.su like=stack.su par=vnmo.par offsets=250,750,1250"
	p.Cut = func() flow.Cut { return flow.Cut{By: "trace", Sum: true} }
	p.Main(declare(p).migrate)
}

func declare(p *flow.Program) *parameters {
	s := &parameters{}
	p.Group("Image")
	s.like = p.InFile("like", "traces that give the image's places and sampling").Default("vfile")
	s.offsets = p.Floats("offsets", nil, "make gathers with a trace for each; data go to the nearest").Unit("m").Default("one stack").Range(0, 1e6)
	s.dims = p.Int("dims", 0, "2 for a line, 3 for a volume").Default("from the places").Range(2, 3)
	s.geometry = given.DeclareGeometry(p)
	s.maxMemory = p.Float("maxmem", min(4000, flow.MemoryLimit()/3e6), "the largest image to accept").Unit("MB").Positive().
		Default("4000, or a third of ulimit -d")

	p.Group("Operator")
	s.angle = p.Float("angle", 45, "the steepest dip at full weight; the weight ends 10 degrees further").Unit("degrees").Range(1, 80)
	s.aperture = p.Float("aperture", math.NaN(), "the farthest that a trace reaches from its midpoint, tapered over the last fifth").Unit("m").Default("no limit").Positive()
	s.stretch = p.Float("stretch", 1.5, "the moveout stretch at which the weight ends; inf is no mute").Range(1.01, math.Inf(1))
	s.antialias = p.Float("antialias", 1, "strength of the anti-alias filter; 0 is none").Range(0, 4)
	s.spacing = p.Floats("spacing", nil, "between the midpoints of one offset, along and across the lines").Unit("m").Default("the image's").Range(1e-6, 1e5)

	p.Group("Compensation")
	s.gain = p.Float("gain", 30, "the largest gain").Unit("dB").Range(0, 100)
	s.fref = p.Float("fref", math.NaN(), "the frequency whose time is kept").Unit("Hz").Default("Nyquist").Positive()
	s.fmax = p.Float("fmax", math.NaN(), "the gain tapers back to 0 dB above this").Unit("Hz").Default("none").Positive()
	s.cutOffs = given.DeclareCutOffs(p)

	s.q, s.velocities = given.DeclareQ(p), given.DeclareVelocities(p)
	p.Validate(s.velocities.Require)
	p.Validate(s.validate)
	return s
}

func (s *parameters) validate() error {
	offsets := s.offsets.Value
	switch {
	case !s.like.Given() && !s.velocities.FromFile():
		return errors.New("the image has no places; give vfile=, or like= with traces such as a stack")
	case !given.Rising(offsets):
		return s.offsets.Errorf("must rise")
	case len(s.spacing.Value) > 2:
		return s.spacing.Errorf("takes one length, or two for a volume")
	case s.geometry.Dx.Given() && s.dims.Value == 3:
		return s.geometry.Dx.Errorf("places traces on a line; a volume needs coordinates")
	case s.cutOffs.Given() && !s.q.Given():
		return s.cutOffs.Errorf("limits compensation, but no Q is given; give q= or qfile=")
	}
	return nil
}

// options returns the operator over an image's places.
func (s *parameters) options(places []imaging.Point, threads int) imaging.Options {
	metres := s.velocities.Units.Metres()
	o := imaging.Options{
		Survey: imaging.NewSurvey(places, s.dims.Value), Threads: threads,
		Angle: s.angle.Value, Antialias: s.antialias.Value, Gain: s.gain.Value,
	}
	if s.aperture.Given() {
		o.Aperture = s.aperture.Value * metres
	}
	if !math.IsInf(s.stretch.Value, 1) {
		o.Stretch = s.stretch.Value
	}
	if s.fref.Given() {
		o.FRef = s.fref.Value
	}
	if s.fmax.Given() {
		o.FMax = s.fmax.Value
	}
	if d := s.spacing.Value; len(d) > 0 {
		o.Survey.Spacing = imaging.Point{X: d[0] * metres, Y: d[len(d)-1] * metres}
	}
	for _, offset := range s.offsets.Value {
		o.Offsets = append(o.Offsets, offset*metres)
	}
	return o
}
