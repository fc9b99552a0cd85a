// Package ray traces rays through flat layers by Snell's law.
package ray

import "math"

// Layer is a flat layer as a ray crosses it. With two-way times, the layers above
// a reflector describe its reflection; with one-way times, a direct arrival.
type Layer struct {
	Time     float64 // vertical time through the layer, s
	Velocity float64 // m/s
}

// Layers is a stack of layers, shallow first.
type Layers []Layer

// Slowness returns the horizontal slowness p, in s/m, of the ray that emerges at offset.
func (ls Layers) Slowness(offset float64) float64 {
	fastest := 0.0
	for _, l := range ls {
		if l.Time > 0 {
			fastest = max(fastest, l.Velocity)
		}
	}
	if fastest == 0 {
		return 0
	}
	// Offset is a rising, concave function of the ray's tangent in the fastest
	// layer, so Newton's method climbs from zero to the root and never overshoots.
	const steps, tolerance = 50, 1e-10
	offset = math.Abs(offset)
	tangent := 0.0
	for range steps {
		var reach, slope float64
		for _, l := range ls {
			if l.Time > 0 {
				ratio := l.Velocity / fastest
				bend := 1 + tangent*tangent*(1-ratio*ratio)
				rate := l.Time * l.Velocity * ratio / math.Sqrt(bend)
				reach += rate * tangent
				slope += rate / bend
			}
		}
		if offset-reach <= tolerance*offset {
			break
		}
		tangent += (offset - reach) / slope
	}
	return tangent / math.Sqrt(1+tangent*tangent) / fastest
}

// grazing keeps a horizontal ray's time finite.
const grazing = 1e-15

func (l Layer) cosine(p float64) float64 {
	return math.Sqrt(max(1-p*p*l.Velocity*l.Velocity, grazing))
}

// Times returns the time that the ray of slowness p spends in each layer.
func (ls Layers) Times(p float64) []float64 {
	times := make([]float64, len(ls))
	for i, l := range ls {
		times[i] = l.Time / l.cosine(p)
	}
	return times
}

// Time returns the whole travel time of the ray of slowness p.
func (ls Layers) Time(p float64) float64 {
	sum := 0.0
	for _, l := range ls {
		sum += l.Time / l.cosine(p)
	}
	return sum
}

// Offset returns the offset at which the ray of slowness p emerges.
func (ls Layers) Offset(p float64) float64 {
	sum := 0.0
	for _, l := range ls {
		sum += l.Time * l.Velocity * l.Velocity * p / l.cosine(p)
	}
	return sum
}

// Curvature returns the second derivative of travel time with offset, in s/m², on
// the ray of slowness p.
func (ls Layers) Curvature(p float64) float64 {
	sum := 0.0
	for _, l := range ls {
		c := l.cosine(p)
		sum += l.Time * l.Velocity * l.Velocity / (c * c * c)
	}
	return 1 / sum
}

// RMS returns the one layer with the same vertical time and short-spread moveout.
func (ls Layers) RMS() Layer {
	time := ls.Time(0)
	return Layer{Time: time, Velocity: math.Sqrt(1 / (ls.Curvature(0) * time))}
}
