package arrival

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
	"suq/internal/imaging"
	"suq/internal/ray"
)

// Rays is a way to share a reflection's travel time among the layers. Equations are those
// of Oliveira and others, "Joining quality factor estimation and redatuming operator
// to improve seismic resolution".
type Rays int

const (
	// Snell bends rays through velocities that are fitted to the picks.
	Snell Rays = iota
	// Straight shares the time as at zero offset, after Zhang and Ulrych (eq. 13).
	Straight
	// Redatum moves the gather to the top of each layer, and measures the time there (eq. 22).
	Redatum
	// RedatumRMS does so through one layer of the overburden's RMS velocity.
	RedatumRMS
)

// paths returns the function that gives an arrival's time in each layer above its reflector.
func (g Gather) paths(s *spread, arrivals []Arrival) func(Arrival) []float64 {
	picks := make([][]Arrival, len(g.Layers))
	for _, a := range arrivals {
		a.Time = a.onset
		picks[a.Event] = append(picks[a.Event], a)
	}
	delay := g.retime(s, picks)
	fitted, _ := s.fitLayers(g.Layers, picks)
	// above[k] are the layers that the rays of reflection k cross.
	above := make([]ray.Layers, len(g.Layers))
	for k := range above {
		switch {
		case g.Rays == Snell || k == 0:
			above[k] = fitted[:k+1]
		case g.Rays == Straight:
			for _, l := range g.Layers[:k+1] {
				above[k] = append(above[k], ray.Layer{Time: l.Time, Velocity: g.Layers[0].Velocity})
			}
		case picks[k] != nil:
			above[k] = append(slices.Clone(g.Layers[:k]), g.redatumed(s, k))
		}
	}
	return func(a Arrival) []float64 {
		layers := above[a.Event]
		times := layers.Times(layers.Slowness(s.offsets[a.Trace]))
		if g.Rays != Snell {
			floats.Scale((a.onset-delay)/floats.Sum(times), times)
		}
		return times
	}
}

// retime moves each layer's base to where its reflection was found. The delay that the
// reflections share is the wavelet's and no time spent in rock; it is returned.
func (g *Gather) retime(s *spread, picks [][]Arrival) (delay float64) {
	_, late := s.fitLayers(g.Layers, picks)
	delay = dsp.Median(slices.DeleteFunc(slices.Clone(late), math.IsNaN))
	g.Layers = slices.Clone(g.Layers)
	var above float64 // how far the layer's top has moved
	for k := range g.Layers {
		l, shift := &g.Layers[k], above
		if picks[k] != nil {
			shift = min(max(late[k]-delay, above-l.Time/2), above+l.Time/2)
		}
		l.Time, above = l.Time+shift-above, shift
	}
	return delay
}

// fitLayers returns the layers with velocities fitted to the picks of their bases, from
// the top down, and how late each base's picks then are: NaN if it has none.
func (s *spread) fitLayers(layers ray.Layers, picks [][]Arrival) (fitted ray.Layers, late []float64) {
	fitted = slices.Clone(layers)
	for k, event := range picks {
		fitted[k].Velocity = s.fitVelocity(fitted[:k+1], event)
		var residuals []float64
		for _, a := range event {
			residuals = append(residuals, a.Time-fitted[:k+1].Time(fitted[:k+1].Slowness(s.offsets[a.Trace])))
		}
		if late = append(late, math.NaN()); event != nil {
			late[k] = dsp.Median(residuals)
		}
	}
	return fitted, late
}

// redatumed returns layer k with the velocity that its reflection shows once the
// gather is moved down to its top, where the moveout is a hyperbola of that layer alone.
func (g Gather) redatumed(s *spread, k int) ray.Layer {
	const (
		aperture = 0.7 // share of the spread whose rays are rebuilt whole
		margin   = 1.3 // times the reflection's latest time, to which the traces are kept
	)
	datum := imaging.Datum{Layers: g.Layers[:k], Mirror: true, Antialias: true}
	if g.Rays == RedatumRMS {
		datum.Layers = ray.Layers{g.Layers[:k].RMS()}
	}
	layer := g.Layers[k : k+1]
	datum.Farthest = layer.Offset(g.Layers[:k+1].Slowness(aperture * s.offsets[len(s.offsets)-1]))
	end := margin * slices.Max(s.moveout(g.Layers[:k+1]))
	data := make([][]float32, len(s.traces))
	for j, t := range s.traces {
		data[j] = t.Between(s.traces[0].T0, min(end, t.End()))
	}
	var moved []Trace
	for j, samples := range datum.Apply(data, s.offsets, s.traces[0].Dt) {
		if s.offsets[j] <= datum.Farthest {
			moved = append(moved, Trace{Data: samples, T0: s.traces[0].T0, Dt: s.traces[0].Dt})
		}
	}
	below, _ := newSpread(moved, s.offsets)
	if len(below.traces) < fewestPicks {
		return layer[0]
	}
	e := below.search(layer, layer[0].Time/2)
	return ray.Layer{Time: layer[0].Time, Velocity: below.fitVelocity(layer, below.follow(e, nil))}
}
