package given

import (
	"errors"
	"math"
	"slices"

	"suq/flow"
	"suq/internal/place"
	"suq/internal/velocity"
	"suq/sutrace"
)

// Velocities is the parameters that give velocity.
type Velocities struct {
	File  *flow.Param[string]
	Bases *flow.Param[[]float64] // tint
	Units Units

	kind   *flow.Param[string]
	rms    functions
	layers *flow.Param[[]float64]
	key    Key
	way    int
}

// The ways of giving velocities.
const (
	byFile = iota
	byRMS
	byLayers
)

// DeclareVelocities declares every way of giving velocities.
func DeclareVelocities(p *flow.Program) *Velocities {
	defer p.Group(p.Group("Velocities"))
	v := &Velocities{}
	v.File = p.InFile("vfile", "velocity traces, in time")
	v.kind = p.Choice("vtype", "interval", []string{"interval", "rms"}, "what vfile holds")
	v.rms.places = p.Floats("cdp", nil, "places, by cdp or key; give tnmo and vnmo again for each, as for sunmo")
	v.rms.times = p.Lists("tnmo", "the times of vnmo").Unit("s")
	v.rms.values = p.Lists("vnmo", "RMS velocities").Unit("m/s")
	v.Bases = p.Floats("tint", nil, "two-way time of the base of each layer").Unit("s").Positive()
	v.layers = p.Floats("vint", nil, "interval velocity of each layer; one alone is a constant").Unit("m/s")
	v.Units, v.key = DeclareUnits(p), DeclareKey(p)
	p.Ignore("smute", "lmute", "sscale", "invert", "upward") // the rest of a par file for sunmo
	p.Validate(v.validate)
	return v
}

// Given reports whether velocities were given in any way.
func (v *Velocities) Given() bool { return v.File.Given() || v.rms.values.Given() || v.layers.Given() }

// FromFile reports whether they come from vfile=.
func (v *Velocities) FromFile() bool { return v.File.Given() && v.way == byFile }

// OpenPlaces opens the traces that give an output its places and sampling: those of like=, or else of vfile=.
func (v *Velocities) OpenPlaces(job *flow.Job, like *flow.Param[string]) (*flow.File, error) {
	if like.Given() {
		return job.Open(like.Value)
	}
	return job.Open(v.File.Value)
}

// Require is a validator for a program that needs velocities.
func (v *Velocities) Require() error {
	if !v.Given() {
		return errors.New("no velocities are given; give vfile=, tnmo= with vnmo=, or tint= with vint=")
	}
	return nil
}

func (v *Velocities) validate() (err error) {
	if v.way, err = strongest("vfile=, vnmo= and vint=", v.File, v.rms.values, v.layers); err != nil {
		return err
	}
	if !Rising(v.Bases.Value) {
		return v.Bases.Errorf("%w", errNotRising)
	}
	if v.way == byRMS || !v.rms.values.Given() {
		if err := v.rms.validate(); err != nil {
			return err
		}
	}
	switch bases, layers := len(v.Bases.Value), len(v.layers.Value); v.way {
	case byRMS:
		for i := range v.rms.count() {
			if err := velocity.Check(slices.Min(v.listed(i).Values)); err != nil {
				return v.rms.errorAt(i, err)
			}
		}
	case byLayers:
		if layers != 1 && layers != bases && layers != bases+1 {
			return v.layers.Errorf("%d velocities need as many times in tint=, not %d", layers, bases)
		}
		if err := velocity.Check(slices.Min(v.listed(0).Values)); err != nil {
			return v.layers.Errorf("%w", err)
		}
	}
	return nil
}

// listed returns the i-th function that parameters give.
func (v *Velocities) listed(i int) velocity.Function {
	f := velocity.Function{RMS: v.way == byRMS, Values: v.layers.Value}
	if f.RMS {
		f.Times, f.Values = v.rms.at(i)
	} else {
		f.Times = append([]float64{0}, v.Bases.Value...)[:len(f.Values)]
	}
	f.Values = slices.Clone(f.Values)
	for k := range f.Values {
		f.Values[k] *= v.Units.Metres()
	}
	return f
}

// Function reads one trace of vfile=, as vtype= and units= describe it.
func (v *Velocities) Function(t *sutrace.Trace) (velocity.Function, error) {
	return velocity.FromSamples(t.Data, t.T0, t.Dt, v.Units.Metres(), v.kind.Value == "rms")
}

// A VelocityField is velocity, in m/s, at every place and time.
type VelocityField struct {
	Survey place.Survey
	v      *Velocities
	file   *traceFile
}

// Open returns the field, given the first traces of the data that it is for.
func (v *Velocities) Open(job *flow.Job, data []sutrace.Trace) (*VelocityField, error) {
	if err := v.Require(); err != nil {
		return nil, flow.Usagef("%w", err)
	}
	f := &VelocityField{v: v, Survey: v.key.listedSurvey(nil)}
	switch v.way {
	case byRMS:
		f.Survey = v.key.listedSurvey(v.rms.places.Value)
	case byFile:
		file, err := job.Open(v.File.Value)
		if err != nil {
			return nil, err
		}
		f.file, err = v.key.index(job, file, data, func(t *sutrace.Trace) error {
			if t.Number == 1 && slices.Max(t.Data) < 300 && slices.Min(t.Data) >= 30 {
				job.Warnf("warning: the first trace of %s is slower than sound in air throughout; is it Q?", file.Name)
			}
			_, err := v.Function(t)
			return err
		})
		if err != nil {
			return nil, err
		}
		f.Survey = f.file.survey
	}
	return f, nil
}

// A VelocitySampler reads a field for one goroutine. Each result is valid until the
// next call, and must not be changed.
type VelocitySampler struct {
	sloth, interval *place.Sampler
	rms             []float32
}

func (f *VelocityField) loader() func(i int) (velocity.Function, error) {
	if f.file != nil {
		return loader(f.file, f.v.Function)
	}
	return func(i int) (velocity.Function, error) { return f.v.listed(i), nil }
}

// NewSampler returns a sampler.
func (f *VelocityField) NewSampler() *VelocitySampler {
	load := f.loader()
	sloth := func(dst []float32, i int, axis place.Axis) error {
		function, err := load(i)
		if err != nil {
			return err
		}
		velocity.SampleRMS(dst, function, axis.T0, axis.Dt)
		for k, v := range dst {
			dst[k] = 1 / (v * v)
		}
		return nil
	}
	interval := func(dst []float32, i int, axis place.Axis) error {
		function, err := load(i)
		if err != nil {
			return err
		}
		return velocity.SampleInterval(dst, function, axis.T0, axis.Dt)
	}
	return &VelocitySampler{sloth: f.Survey.NewSampler(sloth), interval: f.Survey.NewSampler(interval)}
}

// Sloth returns one over the square of RMS velocity, which is linear between places, as in sunmo.
func (s *VelocitySampler) Sloth(t *sutrace.Trace, axis place.Axis) ([]float32, error) {
	return s.sloth.At(t, axis)
}

// RMS returns RMS velocity at the place of a trace and the times of an axis.
func (s *VelocitySampler) RMS(t *sutrace.Trace, axis place.Axis) ([]float32, error) {
	sloth, err := s.Sloth(t, axis)
	s.rms = s.rms[:0]
	for _, v := range sloth {
		s.rms = append(s.rms, float32(1/math.Sqrt(float64(v))))
	}
	return s.rms, err
}

// Interval returns the interval velocity that holds from each time to the next.
func (s *VelocitySampler) Interval(t *sutrace.Trace, axis place.Axis) ([]float32, error) {
	return s.interval.At(t, axis)
}
