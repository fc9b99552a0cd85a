package given

import (
	"fmt"
	"math"

	"suq/internal/place"
	"suq/internal/ray"
	"suq/sutrace"
)

// Layers returns flat layers at the place of a trace, down to each of the rising two-way
// times bases. Each has the RMS velocity of what lies inside it, by Dix's relation.
func (s *VelocitySampler) Layers(t *sutrace.Trace, bases []float64) (ray.Layers, error) {
	const steps = 2048
	axis := place.Axis{Dt: bases[len(bases)-1] / steps, N: steps + 2}
	rms, err := s.RMS(t, axis)
	if err != nil {
		return nil, err
	}
	moment := func(i int) float64 { return axis.Time(i) * float64(rms[i]) * float64(rms[i]) }
	layers := make(ray.Layers, len(bases))
	var top, above float64
	for k, base := range bases {
		whole, part := math.Modf(base / axis.Dt)
		sum := (1-part)*moment(int(whole)) + part*moment(int(whole)+1)
		if sum <= above {
			return nil, fmt.Errorf("RMS velocity falls too fast between %g and %g s for any layer; check the velocities", top, base)
		}
		layers[k] = ray.Layer{Time: base - top, Velocity: math.Sqrt((sum - above) / (base - top))}
		top, above = base, sum
	}
	return layers, nil
}
