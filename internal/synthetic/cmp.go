package synthetic

import "suq/internal/ray"

// Strata are flat layers under a midpoint.
type Strata struct {
	Base        []float64 // two-way time of each layer's base, s
	Velocity, Q []float64
}

// Arrivals returns the primary reflection from each layer's base at an offset.
// They alternate in sign.
func (s Strata) Arrivals(offset float64) []Arrival {
	var layers ray.Layers
	var arrivals []Arrival
	top, strength := 0.0, 1.0
	for i, base := range s.Base {
		layers = append(layers, ray.Layer{Time: base - top, Velocity: s.Velocity[i]})
		arrivals = append(arrivals, alongRay(layers, s.Q, offset, strength))
		top, strength = base, -strength
	}
	return arrivals
}

// nearField is the time, in seconds, within which spreading is not applied, so that
// a receiver at the source records a finite pulse.
const nearField = 0.02

// alongRay is the arrival that crosses the layers to offset, and spreads as 1 / time.
func alongRay(layers ray.Layers, q []float64, offset, strength float64) Arrival {
	var a Arrival
	for i, time := range layers.Times(layers.Slowness(offset)) {
		a.Time += time
		a.TStar += time / q[i]
	}
	a.Amplitude = strength / max(a.Time, nearField)
	return a
}
