package attenuation

import (
	"math"
	"testing"
)

func TestPrestackLossFollowsTheHyperbola(t *testing.T) {
	const v, offset = 2000.0, 1600.0
	invQ := func(t0 float64) float64 { return 0.02 - 0.005*t0 }
	c := Column{Dt: testDt, InvQ: sampled(1101, invQ), Sloth: sampled(1101, func(float64) float64 { return 1 / (v * v) })}
	before, after, stretched := make([]float32, 1000), make([]float32, 1000), make([]float32, 1000)
	c.BeforeNMO(before, 0.2, offset)
	c.AfterNMO(after, 0.2, offset, false)
	c.AfterNMO(stretched, 0.2, offset, true)
	for i := 100; i < 1000; i += 7 {
		time := 0.2 + float64(i)*testDt
		moved := math.Hypot(time, offset/v)
		for name, pair := range map[string][2]float64{
			"before":    {float64(before[i]), time * invQ(math.Sqrt(max(time*time-offset*offset/(v*v), 0)))},
			"after":     {float64(after[i]), moved * invQ(time)},
			"stretched": {float64(stretched[i]), moved * invQ(time) * moved / time},
		} {
			if math.Abs(pair[0]/pair[1]-1) > 1e-4 {
				t.Errorf("%s, %g s: t* %g, want %g", name, time, pair[0], pair[1])
			}
		}
	}
}
