// Package velocity holds velocity as a function of two-way time, and converts
// between interval and RMS values by Dix's relation.
package velocity

import (
	"fmt"
	"math"
)

// A Function is velocity in m/s at rising two-way times, in seconds. RMS values are
// linear between their times and constant beyond, as in sunmo. An interval value holds
// from its time to the next; the first also holds up to time zero.
type Function struct {
	Times, Values []float64
	RMS           bool
}

// slowest lies below shear waves in mud, and above any rock's velocity in km/s or kft/s.
const slowest = 30

// Check refuses a value, in m/s, that is no velocity.
func Check(v float64) error {
	switch {
	case v <= 0:
		return fmt.Errorf("a velocity of %.4g; velocities must be above zero", v)
	case v < slowest:
		return fmt.Errorf("a velocity of %.4g m/s, which looks like km/s; multiply by 1000", v)
	}
	return nil
}

// FromSamples reads a velocity trace, whose unit is scale m/s.
func FromSamples(v []float32, t0, dt, scale float64, rms bool) (Function, error) {
	f := Function{RMS: rms}
	for i, sample := range v {
		if !rms && i > 0 && sample == v[i-1] {
			continue
		}
		t := t0 + float64(i)*dt
		if err := Check(float64(sample) * scale); err != nil {
			return f, fmt.Errorf("at %.4g s is %w", t, err)
		}
		f.Times, f.Values = append(f.Times, t), append(f.Values, float64(sample)*scale)
	}
	return f, nil
}

// Intervals returns the function as interval velocities. It refuses RMS values that
// fall too fast for any layer.
func (f Function) Intervals() (Function, error) {
	if !f.RMS {
		return f, nil
	}
	var layers Function
	top, above := 0.0, 0.0
	for i, t := range f.Times {
		if t <= top {
			continue
		}
		sum := f.Values[i] * f.Values[i] * t
		if sum <= above {
			return layers, fmt.Errorf("RMS velocity falls so fast from %.4g to %.4g s that no interval velocity explains it", top, t)
		}
		layers.Times, layers.Values = append(layers.Times, top), append(layers.Values, math.Sqrt((sum-above)/(t-top)))
		top, above = t, sum
	}
	// A constant RMS velocity is its own interval velocity.
	layers.Times, layers.Values = append(layers.Times, top), append(layers.Values, f.Values[len(f.Values)-1])
	return layers, nil
}

// SampleInterval fills dst with the interval velocity that holds from each of the times t0, t0 + dt, and so on.
func SampleInterval[T float32 | float64](dst []T, f Function, t0, dt float64) error {
	f, err := f.Intervals()
	if err != nil {
		return err
	}
	i := 0
	for k := range dst {
		for i+1 < len(f.Times) && f.Times[i+1] < t0+(float64(k)+0.5)*dt {
			i++
		}
		dst[k] = T(f.Values[i])
	}
	return nil
}

// SampleRMS fills dst with the RMS velocity at the times t0, t0 + dt, and so on.
func SampleRMS[T float32 | float64](dst []T, f Function, t0, dt float64) {
	i, top, above := 0, 0.0, 0.0
	for k := range dst {
		t := t0 + float64(k)*dt
		for ; i+1 < len(f.Times) && f.Times[i+1] <= t; i++ {
			base := max(f.Times[i+1], 0)
			top, above = base, above+f.Values[i]*f.Values[i]*(base-top)
		}
		v := f.Values[i]
		switch {
		case !f.RMS && t > 0:
			v = math.Sqrt((above + v*v*(t-top)) / t)
		case f.RMS && i+1 < len(f.Times) && t > f.Times[i]:
			v += (f.Values[i+1] - v) * (t - f.Times[i]) / (f.Times[i+1] - f.Times[i])
		}
		dst[k] = T(v)
	}
}
