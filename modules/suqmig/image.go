package main

import (
	"fmt"
	"slices"

	"suq/flow"
	"suq/internal/dsp"
	"suq/internal/imaging"
	"suq/internal/place"
	"suq/internal/velocity"
	"suq/sutrace"
)

// A target is the image to be made, with the header and place of each column.
type target struct {
	*imaging.Image
	headers []sutrace.Trace // without samples
	places  []imaging.Point
}

// readTarget lays out the image, and gives each column its velocity and Q.
func (s *parameters) readTarget(job *flow.Job) (*target, error) {
	file, err := s.velocities.OpenPlaces(job, s.like)
	if err != nil {
		return nil, err
	}
	t := &target{}
	if err := s.readHeaders(t, file); err != nil {
		return nil, err
	}
	if t.places, err = s.geometry.Places(t.headers); err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	if err := file.Rewind(); err != nil {
		return nil, err
	}
	return t, s.fillColumns(job, t, file)
}

// readHeaders comes first, so that too large an image is refused before it takes the memory.
func (s *parameters) readHeaders(t *target, file *flow.File) error {
	const headerBytes, megabyte = 400, 1e6
	return flow.Each(file, func(trace *sutrace.Trace) error {
		if t.Image == nil {
			t.Image = imaging.NewImage(imaging.Grid{NS: len(trace.Data), Dt: trace.Dt, T0: trace.T0})
		}
		each := t.Bytes(max(len(s.offsets.Value), 1)) + headerBytes
		if float64(len(t.headers)+1)*float64(each) > s.maxMemory.Value*megabyte {
			return fmt.Errorf("the image is larger than maxmem=%g MB, which holds %d places; split %s and migrate all the data onto each part, or raise maxmem=",
				s.maxMemory.Value, len(t.headers), file.Name)
		}
		t.headers = append(t.headers, sutrace.Trace{Header: trace.Header, T0: trace.T0, Dt: trace.Dt, Number: trace.Number})
		return nil
	})
}

func (s *parameters) fillColumns(job *flow.Job, t *target, file *flow.File) error {
	const keySample = 1000 // headers that have a say in how Q and velocity are placed
	first, axis := t.headers[:min(len(t.headers), keySample)], place.Axis{T0: t.T0, Dt: t.Dt, N: t.NS}
	rmsAt, err := s.rmsSource(job, first, axis)
	if err != nil {
		return err
	}
	field, err := s.q.Open(job, first)
	if err != nil {
		return err
	}
	sampler, places := field.NewSampler(), t.places
	var rms, invQ []float64
	return flow.Each(file, func(trace *sutrace.Trace) error {
		if len(places) == 0 {
			return fmt.Errorf("%s grew while it was read", file.Name)
		}
		values, err := rmsAt(trace)
		if err != nil {
			return err
		}
		rms = dsp.Convert(rms, values)
		if s.q.Given() {
			if values, err = sampler.Effective(trace, axis); err != nil {
				return err
			}
			invQ = dsp.Convert(invQ, values)
		}
		t.AddColumn(places[0], rms, invQ)
		places = places[1:]
		return nil
	})
}

// rmsSource returns what gives the RMS velocity under one of the image's traces.
func (s *parameters) rmsSource(job *flow.Job, first []sutrace.Trace, axis place.Axis) (func(*sutrace.Trace) ([]float32, error), error) {
	if s.like.Given() {
		field, err := s.velocities.Open(job, first)
		if err != nil {
			return nil, err
		}
		sampler := field.NewSampler()
		return func(t *sutrace.Trace) ([]float32, error) { return sampler.RMS(t, axis) }, nil
	}
	rms := make([]float32, axis.N)
	return func(t *sutrace.Trace) ([]float32, error) {
		function, err := s.velocities.Function(t)
		if err != nil {
			return nil, fmt.Errorf("%s, trace %d: %w", s.velocities.File.Value, t.Number, err)
		}
		velocity.SampleRMS(rms, function, axis.T0, axis.Dt)
		return rms, nil
	}, nil
}

// write puts out each column's planes, which are at the given offsets or else one stack.
func (t *target) write(out *sutrace.Writer, m *imaging.Migrator, offsets []float64) error {
	var samples []float32
	for column, trace := range t.headers {
		trace.Data = samples[:0]
		trace.SetSampling(t.T0, t.Dt, t.NS)
		trace.SetInt(sutrace.Trid, sutrace.TridSeismic)
		trace.SetInt(sutrace.Offset, 0)
		samples = trace.Data
		for plane := range max(len(offsets), 1) {
			if offsets != nil {
				trace.Set(sutrace.Offset, offsets[plane])
				trace.SetInt(sutrace.CDPT, plane+1)
			}
			trace.Data = m.Samples(column, plane)
			if slices.ContainsFunc(trace.Data, func(v float32) bool { return v*0 != 0 }) {
				return fmt.Errorf("the image overflows at its trace %d; scale the data down, or lower gain=", column+1)
			}
			if err := out.Write(&trace); err != nil {
				return err
			}
		}
	}
	return nil
}
