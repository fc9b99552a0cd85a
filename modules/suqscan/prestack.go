package main

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"suq/flow"
	"suq/internal/attenuation"
	"suq/internal/dsp"
	"suq/internal/imaging"
	"suq/internal/place"
	"suq/internal/scan"
	"suq/modules/internal/given"
	"suq/sutrace"
)

const (
	// prestackTrials is the default of nq=, where each trial costs a migration. Picks
	// fall between the trials, so few are needed.
	prestackTrials = 12
	// mostBytes bounds the panels, which are all in memory until the input ends.
	mostBytes = 2 << 30
)

// migration is the parameters of the scan of prestack data.
type migration struct {
	velocities               *given.Velocities
	geometry                 *given.Geometry
	like                     *flow.Param[string]
	angle, aperture, stretch *flow.Param[float64]
}

func declareMigration(p *flow.Program) (m migration) {
	defer p.Group(p.Group("Prestack"))
	m.like = p.InFile("like", "traces, such as a stack, that give the image's places and sampling").Default("vfile")
	m.angle = p.Float("angle", 30, "the steepest dip that is migrated at full weight").Unit("degrees").Range(1, 80)
	m.aperture = p.Float("aperture", 0, "the furthest that a trace reaches").Unit("m").Default("no limit").Positive()
	m.stretch = p.Float("stretch", 1.15, "the moveout stretch at which traces are muted; stretch looks like absorption").Range(1.01, 10)
	m.geometry = given.DeclareGeometry(p)
	m.velocities = given.DeclareVelocities(p)
	return m
}

func (m migration) validate() error {
	if m.like.Given() {
		return m.velocities.Require()
	}
	if m.velocities.Given() && !m.velocities.FromFile() {
		return errors.New("nothing gives the image's places; give vfile=, or like= with a stack of these data")
	}
	return nil
}

// targets are the sites of a prestack scan, and the image that holds their columns.
type targets struct {
	format sutrace.Format
	first  []sutrace.Trace
	sites  []site      // whose traces share one buffer of samples
	column map[int]int // by a trace's Number; sites that overlap share columns
	image  *imaging.Image
	survey imaging.Survey
}

func (c *parameters) scanPrestack(job *flow.Job, in *sutrace.Reader) error {
	options := c.options()
	if !c.nq.Given() {
		options.NQ = prestackTrials
	}
	targets, err := c.findTargets(job, options.NQ)
	if err != nil {
		return err
	}
	out, err := c.open(job, targets.format, targets.first, options)
	if err != nil {
		return err
	}
	migrator := imaging.NewMigrator(targets.image, imaging.Options{
		Survey: targets.survey, Trials: options.Trials(), Gain: c.gain.Value, Threads: job.Threads,
		Angle: c.angle.Value, Aperture: c.aperture.Value * c.velocities.Units.Metres(), Stretch: c.stretch.Value, Antialias: 1,
	})
	if err := c.migrate(job, in, migrator); err != nil {
		return err
	}

	left := targets.sites
	read := func(r *result) error {
		if len(left) == 0 {
			return io.EOF
		}
		*r, left = result{site: left[0]}, left[1:]
		return nil
	}
	work := func(r *result) error {
		panels, err := targets.panels(r.site, migrator, options.NQ)
		if err != nil {
			return err
		}
		r.Result = scan.Panels(panels, attenuation.NewStabiliser(c.gain.Value), options)
		return out.addPanels(r, func(trial int) ([][]float32, error) { return panels[trial].Samples(), nil })
	}
	err = flow.Ordered(job.Threads, read, func() func(*result) error { return work }, func(r *result) error { return out.write(*r) })
	if err == nil {
		out.report(job)
	}
	return err
}

func (c *parameters) findTargets(job *flow.Job, trials int) (*targets, error) {
	file, err := c.velocities.OpenPlaces(job, c.like)
	if err != nil {
		return nil, err
	}
	t := &targets{format: file.Format(), first: slices.Clone(file.Peek()), column: map[int]int{}}
	field, err := c.velocities.Open(job, t.first)
	if err != nil {
		return nil, err
	}
	points, err := c.imagePlaces(file)
	if err != nil {
		return nil, err
	}
	t.survey = imaging.NewSurvey(points, 0)

	velocities := field.NewSampler()
	var samples []float32
	var rms []float64
	err = eachSite(job, c.places, file, func(s site) (site, error) { return s, nil }, func(s site) error {
		kept := site{middle: s.middle}
		for _, trace := range s.traces {
			if t.image == nil {
				t.image, samples = imaging.NewImage(imaging.Grid{NS: len(trace.Data), Dt: trace.Dt, T0: trace.T0}), slices.Clone(trace.Data)
			}
			header := trace.Clone()
			header.SetSampling(t.image.T0, t.image.Dt, t.image.NS)
			header.Data, kept.traces = samples, append(kept.traces, header)
			if _, known := t.column[trace.Number]; known {
				continue
			}
			v, err := velocities.RMS(header, place.AxisOf(header))
			if err != nil {
				return err
			}
			rms, t.column[trace.Number] = dsp.Convert(rms, v), len(t.column)
			t.image.AddColumn(points[trace.Number-1], rms, nil)
		}
		if t.sites = append(t.sites, kept); int64(len(t.column))*t.image.Bytes(trials) > mostBytes {
			return fmt.Errorf("the panels of %d places already take the %d GB allowed; scan fewer with step= or at=, or lower nq=", len(t.sites), mostBytes>>30)
		}
		return nil
	})
	return t, err
}

// imagePlaces returns where each trace of a file lies.
func (m migration) imagePlaces(file *flow.File) ([]imaging.Point, error) {
	var headers []sutrace.Trace
	err := flow.Each(file, func(t *sutrace.Trace) error {
		headers = append(headers, sutrace.Trace{Header: t.Header, Number: t.Number})
		return nil
	})
	if err != nil {
		return nil, err
	}
	points, err := m.geometry.Places(headers)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	return points, file.Rewind()
}

// migrate makes the one pass over the input.
func (m migration) migrate(job *flow.Job, in *sutrace.Reader, migrator *imaging.Migrator) error {
	live, used := 0, 0
	err := flow.Each(in, func(t *sutrace.Trace) (err error) {
		if t.Dead() {
			return nil
		}
		trace := imaging.Trace{Data: t.Data, Dt: t.Dt, T0: t.T0}
		if trace.Source, trace.Receiver, err = m.geometry.Ends(t); err != nil {
			return err
		}
		if live++; migrator.Add(trace) {
			used++
		}
		return nil
	})
	if err != nil {
		return err
	}
	if live > 0 && used == 0 {
		return errors.New("no trace lies within reach of the scanned places; compare the coordinates and scalco of the input with theirs")
	}
	migrator.Flush()
	job.Logf("%d of %d live traces reach the scanned places", used, live)
	return nil
}

// panels returns the image of a site for each trial.
func (t *targets) panels(s site, migrator *imaging.Migrator, trials int) ([]scan.Section, error) {
	panels := make([]scan.Section, trials)
	for k := range panels {
		panels[k].Dt = t.image.Dt
		for _, trace := range s.traces {
			samples := migrator.Samples(t.column[trace.Number], k)
			if slices.ContainsFunc(samples, func(x float32) bool { return x*0 != 0 }) {
				return nil, errors.New("the panels overflow; scale the data down, or lower gain=")
			}
			panels[k].Add(samples, t.image.T0)
		}
	}
	return panels, nil
}
