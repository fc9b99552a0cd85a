package main

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"suq/flow"
	"suq/internal/imaging"
	"suq/internal/place"
	"suq/sutrace"
)

// widestBin, in metres, tells the places of a survey from those of its velocity analyses.
const widestBin = 110

func (s *parameters) migrate(job *flow.Job) error {
	in, err := job.Input()
	if err != nil {
		return err
	}
	out, err := job.Output(in.Format().Derived())
	if err != nil {
		return err
	}
	target, err := s.readTarget(job)
	if err != nil {
		return err
	}
	var cutOffs *place.Sampler
	if field, err := s.cutOffs.Open(job, in.Peek()); err != nil {
		return err
	} else if field != nil {
		cutOffs = field.NewSampler()
	}
	options := s.options(target.places, job.Threads)
	job.Logf("the image is %s, of %d places", &options.Survey, len(target.places))
	if apart := max(options.Survey.Spacing.X, options.Survey.Spacing.Y); apart > widestBin && !s.spacing.Given() {
		job.Warnf("the image's places are %.4g m apart, and the data are filtered to suit; if they are closer, give spacing=, or like= for a full image", apart)
	}

	m, count := imaging.NewMigrator(target.Image, options), tally{survey: &options.Survey}
	err = flow.Each(in, func(t *sutrace.Trace) (err error) {
		if t.Dead() {
			return nil
		}
		if len(t.Data) > imaging.MaxSamples {
			return fmt.Errorf("trace %d has %d samples, and the limit is %d; window or resample the data", t.Number, len(t.Data), imaging.MaxSamples)
		}
		trace := imaging.Trace{Data: t.Data, Dt: t.Dt, T0: t.T0}
		if trace.Source, trace.Receiver, err = s.geometry.Ends(t); err != nil {
			return err
		}
		if cutOffs != nil {
			if trace.FMax, err = cutOffs.At(t, place.AxisOf(t)); err != nil {
				return err
			}
		}
		count.add(&trace, s.geometry.Disagrees(t, trace.Source, trace.Receiver), m.Add(trace))
		return nil
	})
	if err != nil {
		return err // with no image: one of part of the data would pass for the whole
	}
	m.Flush()
	count.report(job, s.dims.Given())
	return target.write(out, m, s.offsets.Value)
}

// A tally counts the live traces, and those that hint at a mistake in the geometry.
type tally struct {
	survey                          *imaging.Survey
	live, used, offLine, mismatched int
}

func (c *tally) add(t *imaging.Trace, mismatched, used bool) {
	const nearLine = 10 // spacings to each side of a line, at zero offset
	c.live++
	if !used {
		return
	}
	c.used++
	if mismatched {
		c.mismatched++
	}
	if !c.survey.ThreeD {
		across := c.survey.Locate(r2.Scale(0.5, r2.Add(t.Source, t.Receiver))).Y
		if math.Abs(across) > nearLine*c.survey.Spacing.X+r2.Norm(r2.Sub(t.Source, t.Receiver))/4 {
			c.offLine++
		}
	}
}

func (c *tally) report(job *flow.Job, dimsGiven bool) {
	const fewOneIn = 5
	job.Logf("%d of %d live traces reached the image", c.used, c.live)
	if c.used == 0 && c.live > 0 {
		job.Warnf("no trace is near enough to the image, which is empty; compare their coordinates and scalco")
	}
	if c.mismatched*fewOneIn > c.used {
		job.Warnf("in %d traces offset disagrees with the coordinates, which were used; check scalco, or give dx=", c.mismatched)
	}
	if c.offLine*fewOneIn > c.used && !dimsGiven {
		job.Warnf("%d traces lie far beside the image's line, and were moved onto it; for a line of a 3-D survey give dims=3", c.offLine)
	}
}
