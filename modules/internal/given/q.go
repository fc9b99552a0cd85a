package given

import (
	"errors"
	"fmt"
	"slices"

	"suq/flow"
	"suq/internal/place"
	"suq/internal/qfield"
	"suq/sutrace"
)

// Q is the parameters that give Q.
type Q struct {
	File     *flow.Param[string]
	lists    functions
	kind     *flow.Param[string]
	water    Water
	key      Key
	fromFile bool
}

// DeclareQ declares every way of giving Q.
func DeclareQ(p *flow.Program) *Q {
	defer p.Group(p.Group("Q"))
	q := &Q{}
	q.lists.values = p.Lists("q", "Q, or a list with a value for each time; inf is no attenuation").Limit(checkQ)
	q.lists.times = p.Lists("tq", "the times from which the values of q hold").Unit("s")
	q.kind = p.Choice("qtype", "interval", []string{"interval", "effective"}, "an effective Q is the average from time zero to its time")
	q.lists.places = p.Floats("qcdp", nil, "places, by cdp or key; give tq and q again for each")
	q.File = p.InFile("qfile", "Q traces; 1/Q is linear between them and constant beyond")
	q.water = DeclareWater(p)
	q.key = DeclareKey(p)
	p.Validate(q.validate)
	return q
}

func checkQ(q float64) error {
	if q < qfield.MinQ {
		return fmt.Errorf("Q must be at least %g; inf is no attenuation", qfield.MinQ)
	}
	return nil
}

// Given reports whether Q was given in any way.
func (q *Q) Given() bool { return q.File.Given() || q.lists.values.Given() }

// Require is a validator for a program that needs Q.
func (q *Q) Require() error {
	if !q.Given() {
		return errors.New("no Q is given; give q=, tq= with q=, or qfile= (which suqest makes)")
	}
	return nil
}

func (q *Q) validate() error {
	way, err := strongest("q= and qfile=", q.lists.values, q.File)
	if q.fromFile = way == 1; err != nil || q.fromFile && q.lists.values.Given() {
		return err
	}
	if err := q.lists.validate(); err != nil || way != 0 {
		return err
	}
	for i := range q.lists.count() {
		if _, err := q.listed(i, q.water.time.Value); err != nil {
			return err
		}
	}
	return nil
}

// listed returns the i-th function of tq= and q=, below water.
func (q *Q) listed(i int, water float64) (qfield.Profile, error) {
	times, values := q.lists.at(i)
	p := qfield.Profile{Tops: times, InvQ: make([]float64, len(values))}
	for k, v := range values {
		p.InvQ[k] = 1 / v
	}
	if q.kind.Value == "interval" {
		return p.BelowWater(water), nil
	}
	p, err := qfield.FromEffective(times, p.InvQ, water)
	if err != nil {
		err = q.lists.errorAt(i, err)
	}
	return p, err
}

// A QField is Q at every place and time.
type QField struct {
	Survey place.Survey
	q      *Q
	file   *traceFile
}

// Open returns the field, given the first traces of the data that it is for. If no Q
// was given, the field has no attenuation.
func (q *Q) Open(job *flow.Job, data []sutrace.Trace) (*QField, error) {
	f := &QField{q: q, Survey: q.key.listedSurvey(q.lists.places.Value)}
	if q.warnOfMilliseconds(job, data); !q.fromFile {
		warnOfDistance(job, "qcdp", f.Survey, data)
		return f, nil
	}
	file, err := job.Open(q.File.Value)
	if err != nil {
		return nil, err
	}
	f.file, err = q.key.index(job, file, data, func(t *sutrace.Trace) error {
		if t.Number == 1 && slices.Min(t.Data) > 1400 && slices.Max(t.Data) < 8000 {
			job.Warnf("warning: the first trace of %s looks like velocities, not Q", file.Name)
		}
		_, err := q.profile(t)
		return err
	})
	if err != nil {
		return nil, err
	}
	f.Survey = f.file.survey
	warnOfDistance(job, file.Name, f.Survey, data)
	job.Logf("%s holds Q at %d places", file.Name, len(f.Survey.Nodes()))
	return f, nil
}

func (q *Q) warnOfMilliseconds(job *flow.Job, data []sutrace.Trace) {
	latest := q.water.time.Value
	for _, times := range q.lists.times.Value {
		latest = max(latest, slices.Max(times))
	}
	if len(data) > 0 && latest > max(50, data[0].T0+20000*data[0].Dt) {
		job.Warnf("warning: tq= and twater= are in seconds, and %g looks like milliseconds", latest)
	}
}

// warnOfDistance speaks up when the data start far from every place: more than three times their extent.
func warnOfDistance(job *flow.Job, what string, s place.Survey, data []sutrace.Trace) {
	if len(data) > 0 && len(s.Nodes()) > 1 && !s.Near(s.Key.Of(&data[0]), 3) {
		job.Warnf("warning: by %s, the data start far from the places of %s, and take the Q of the nearest", s.Key, what)
	}
}

func (q *Q) profile(t *sutrace.Trace) (qfield.Profile, error) {
	if q.kind.Value == "effective" && q.kind.Source() >= q.File.Source() {
		return qfield.FromEffectiveSamples(t.Data, t.T0, t.Dt)
	}
	return QProfile(t)
}

// A QSampler reads a field for one goroutine. Each result is valid until the next
// call, and must not be changed.
type QSampler struct {
	field   *QField
	sampler *place.Sampler
	water   float64
	invQ    []float32
}

// NewSampler returns a sampler.
func (f *QField) NewSampler() *QSampler {
	s := &QSampler{field: f, water: f.q.water.time.Value}
	load := func(int) (qfield.Profile, error) { return qfield.Profile{}, nil }
	switch {
	case f.file != nil:
		read := loader(f.file, f.q.profile)
		load = func(i int) (qfield.Profile, error) {
			p, err := read(i)
			return p.BelowWater(s.water), err
		}
	case f.q.Given():
		load = func(i int) (qfield.Profile, error) { return f.q.listed(i, s.water) }
	}
	s.sampler = f.Survey.NewSampler(func(dst []float32, i int, axis place.Axis) error {
		p, err := load(i)
		qfield.SampleTStar(dst, p, axis.T0, axis.Dt)
		return err
	})
	return s
}

// TStar returns t*, in seconds, at the place of a trace and the times of an axis.
func (s *QSampler) TStar(t *sutrace.Trace, axis place.Axis) ([]float32, error) {
	water, err := s.field.q.water.At(t)
	if err != nil {
		return nil, err
	}
	if water != s.water {
		s.water = water
		s.sampler.Forget()
	}
	return s.sampler.At(t, axis)
}

// Effective returns effective 1/Q: t* over time.
func (s *QSampler) Effective(t *sutrace.Trace, axis place.Axis) ([]float32, error) {
	tstar, err := s.TStar(t, axis)
	s.invQ = append(s.invQ[:0], tstar...)
	next := float32(0)
	for i := len(tstar) - 1; i >= 0; i-- {
		if time := axis.Time(i); time > axis.Dt/1000 {
			next = tstar[i] / float32(time)
		}
		s.invQ[i] = next
	}
	return s.invQ, err
}

// Interval returns the 1/Q that holds from each time to the next.
func (s *QSampler) Interval(t *sutrace.Trace, axis place.Axis) ([]float32, error) {
	axis.N++
	tstar, err := s.TStar(t, axis)
	s.invQ = s.invQ[:0]
	for i := 1; i < len(tstar); i++ {
		s.invQ = append(s.invQ, max(tstar[i]-tstar[i-1], 0)/float32(axis.Dt))
	}
	return s.invQ, err
}
