package synthetic

import "suq/internal/ray"

// A Well crosses flat layers. The source is on the surface.
type Well struct {
	Top         []float64 // depth of each layer's top, m; the first is 0
	Velocity, Q []float64
	Offset      float64 // from the well to the source, m
	Reflection  float64 // the coefficient at each layer's top, for upgoing waves
}

// Arrivals returns what a receiver at depth records: the direct wave first, then
// a reflection from the top of each layer below it.
func (w Well) Arrivals(depth float64) []Arrival {
	arrivals := []Arrival{w.arrival(depth, depth, 1)}
	for _, top := range w.Top {
		if top > depth && w.Reflection != 0 {
			arrivals = append(arrivals, w.arrival(top, depth, w.Reflection))
		}
	}
	return arrivals
}

// arrival goes down to the depth turn and back up to the receiver.
func (w Well) arrival(turn, receiver, strength float64) Arrival {
	layers := make(ray.Layers, len(w.Top))
	for i, v := range w.Velocity {
		layers[i] = ray.Layer{Time: (2*w.within(i, turn) - w.within(i, receiver)) / v, Velocity: v}
	}
	return alongRay(layers, w.Q, w.Offset, strength)
}

// within is the thickness of layer i that lies above depth.
func (w Well) within(i int, depth float64) float64 {
	if i+1 < len(w.Top) {
		depth = min(depth, w.Top[i+1])
	}
	return max(depth-w.Top[i], 0)
}
