package attenuation

import "math"

// A Column is the earth below a midpoint, at zero-offset times 0, Dt, 2 Dt and so on.
type Column struct {
	Dt    float64
	InvQ  []float32 // effective 1/Q
	Sloth []float32 // one over the square of RMS velocity, s²/m²
}

// travelTime is that of the reflection from sample i, at an offset in metres.
func (c Column) travelTime(i int, offset float64) float64 {
	t0 := float64(i) * c.Dt
	return math.Sqrt(t0*t0 + offset*offset*float64(c.Sloth[i]))
}

// BeforeNMO fills tstar for a trace that starts at time start: each sample's own time
// over the effective Q of its zero-offset time. Where hyperbolas cross, the deepest counts.
func (c Column) BeforeNMO(tstar []float32, start, offset float64) {
	i := len(c.InvQ) - 1
	upper, lower := c.travelTime(i, offset), math.Inf(1)
	for k := len(tstar) - 1; k >= 0; k-- {
		t := max(start+float64(k)*c.Dt, 0)
		for i > 0 && upper > t {
			i--
			upper, lower = c.travelTime(i, offset), upper
		}
		invQ := float64(c.InvQ[i])
		if t > upper && i+1 < len(c.InvQ) {
			invQ += (float64(c.InvQ[i+1]) - invQ) * (t - upper) / (lower - upper)
		}
		tstar[k] = float32(t * invQ)
	}
}

// maxStretch is past any mute that processors use.
const maxStretch = 3

// AfterNMO is BeforeNMO for a trace whose moveout is removed. Moveout correction
// stretches wavelets, and their loss with them; with stretched set, t* grows to match.
func (c Column) AfterNMO(tstar []float32, start, offset float64, stretched bool) {
	for k := range tstar {
		t0 := start + float64(k)*c.Dt
		i := min(int(math.Round(t0/c.Dt)), len(c.InvQ)-1)
		if tstar[k] = 0; i < 0 {
			continue
		}
		t := math.Sqrt(t0*t0 + offset*offset*float64(c.Sloth[i]))
		if stretched && t > 0 {
			t *= min(t/math.Abs(t0), maxStretch)
		}
		tstar[k] = float32(t) * c.InvQ[i]
	}
}
