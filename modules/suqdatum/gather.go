package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"suq/internal/imaging"
	"suq/internal/ray"
	"suq/modules/internal/given"
	"suq/sutrace"
)

// lower moves one gather down, in place.
func (o *options) lower(gather []*sutrace.Trace, sampler *given.VelocitySampler) error {
	first := gather[0]
	if len(gather) > imaging.MaxDatumTraces {
		return fmt.Errorf("the gather from trace %d has %d traces, and the limit is %d; is gatherkey=%s right?", first.Number, len(gather), imaging.MaxDatumTraces, o.key())
	}
	if end := first.T0 + float64(len(first.Data))*first.Dt; o.datum.Value >= end {
		return fmt.Errorf("tdatum=%g s lies below trace %d, which ends at %g s", o.datum.Value, first.Number, end)
	}
	data, offsets := make([][]float32, len(gather)), make([]float64, len(gather))
	for j, t := range gather {
		if t.T0 != first.T0 || t.Dt != first.Dt {
			return fmt.Errorf("trace %d differs in delrt or dt from the first of its gather; give them one time axis", t.Number)
		}
		if offsets[j] = o.velocities.Units.Offset(&t.Header); !t.Dead() {
			data[j] = t.Data
		}
	}
	if o.datum.Value == 0 {
		return nil
	}
	layers, err := o.overburden(gather[len(gather)/2], sampler)
	if err != nil {
		return err
	}
	// A shot's two sides differ under dip, so it is mirrored only to supply a missing side.
	oneSided := slices.Min(offsets)*slices.Max(offsets) >= 0
	datum := imaging.Datum{Layers: layers, Mirror: o.gather.Value == "cmp" || oneSided, Antialias: o.antialias.Value}
	if o.move.Value == "receivers" {
		for k := range layers {
			layers[k].Time /= 2
		}
		datum.Mirror, datum.Advance = false, o.datum.Value/2
	}
	for j, moved := range datum.Apply(data, offsets, first.Dt) {
		copy(gather[j].Data, moved)
	}
	return nil
}

// overburden returns the layers above the datum: the user's own, or slices of a velocity function.
func (o *options) overburden(at *sutrace.Trace, sampler *given.VelocitySampler) (ray.Layers, error) {
	const count, alike = 12, 1e-4
	bases := floats.Span(make([]float64, count+1), 0, o.datum.Value)[1:]
	if own := o.velocities.Bases; own.Given() {
		above, _ := slices.BinarySearch(own.Value, o.datum.Value)
		bases = slices.Concat(own.Value[:above], []float64{o.datum.Value})
	}
	thin, err := sampler.Layers(at, bases)
	var layers ray.Layers
	for _, l := range thin {
		if n := len(layers); n > 0 && math.Abs(l.Velocity/layers[n-1].Velocity-1) < alike {
			layers[n-1].Time += l.Time
		} else {
			layers = append(layers, l)
		}
	}
	return layers, err
}
