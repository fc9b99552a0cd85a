// Package qfield holds Q as a function of time, and converts between its forms:
// layers, effective values, Q traces and t*.
package qfield

import (
	"fmt"
	"math"
	"slices"
	"sort"
)

// A Profile is 1/Q in layers. InvQ[i] holds from Tops[i] down to the next top; the
// first value also holds up to time zero, and the last for ever. Tops rise, in seconds.
// The zero Profile has no attenuation.
type Profile struct {
	Tops, InvQ []float64
}

// Empty reports whether the profile has no layer.
func (p Profile) Empty() bool { return len(p.Tops) == 0 }

// At returns 1/Q at a time.
func (p Profile) At(t float64) float64 {
	if p.Empty() {
		return 0
	}
	return p.InvQ[max(sort.SearchFloat64s(p.Tops, math.Nextafter(t, math.Inf(1)))-1, 0)]
}

// span returns the part of layer i that lies below time zero.
func (p Profile) span(i int) (top, base float64) {
	top, base = 0, math.Inf(1)
	if i > 0 {
		top = max(p.Tops[i], 0)
	}
	if i+1 < len(p.Tops) {
		base = max(p.Tops[i+1], 0)
	}
	return top, base
}

// TStar returns the integral of dt/Q from time zero to t, in seconds.
func (p Profile) TStar(t float64) float64 {
	sum := 0.0
	for i, invQ := range p.InvQ {
		top, base := p.span(i)
		if t <= top {
			break
		}
		sum += (min(t, base) - top) * invQ
	}
	return sum
}

// SampleTStar fills dst with t* at the times t0, t0 + dt, and so on.
func SampleTStar[T float32 | float64](dst []T, p Profile, t0, dt float64) {
	clear(dst)
	k, sum := 0, 0.0
	for i, invQ := range p.InvQ {
		top, base := p.span(i)
		for ; k < len(dst) && t0+float64(k)*dt < base; k++ {
			dst[k] = T(sum + max(t0+float64(k)*dt-top, 0)*invQ)
		}
		sum += (base - top) * invQ
	}
}

// BelowWater returns the profile with no attenuation above time tw.
func (p Profile) BelowWater(tw float64) Profile {
	if tw <= 0 || p.Empty() {
		return p
	}
	deeper := max(sort.SearchFloat64s(p.Tops, math.Nextafter(tw, math.Inf(1))), 1)
	return Profile{
		Tops: slices.Concat([]float64{0, tw}, p.Tops[deeper:]),
		InvQ: slices.Concat([]float64{0}, p.InvQ[deeper-1:]),
	}
}

// FromEffective returns the layers between rising times, given the average of 1/Q
// from time zero to each. Water down to tw takes no share of the loss. The last
// layer continues. It refuses values that imply a negative interval Q.
func FromEffective(times, invQ []float64, tw float64) (Profile, error) {
	var p Profile
	top, above := max(tw, 0), 0.0
	for i, t := range times {
		if t <= top {
			continue
		}
		tstar := t * invQ[i]
		// Values rounded to three figures may dip where nothing is lost.
		if tstar < above*(1-5e-3) {
			return p, fmt.Errorf("effective Q of %.4g at %.4g s implies a negative interval Q below %.4g s; it can be at most %.4g",
				1/invQ[i], t, top, t/above)
		}
		p.Tops, p.InvQ = append(p.Tops, top), append(p.InvQ, max(tstar-above, 0)/(t-top))
		top, above = t, max(tstar, above)
	}
	if p.Empty() && len(times) > 0 {
		p = Profile{[]float64{0}, []float64{invQ[len(times)-1]}}
	}
	return p.BelowWater(tw), nil
}
