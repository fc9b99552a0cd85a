package attenuation

import (
	"math"
	"math/cmplx"
)

// Dispersion is the earth filter's phase at f Hz, in radians per second of t*.
// It is zero at the reference frequency fref.
func Dispersion(f, fref float64) float64 {
	if f <= 0 {
		return 0
	}
	return 2 * f * math.Log(f/fref)
}

// Earth is the factor by which a path with loss tstar multiplies a spectrum at f Hz.
func Earth(f, tstar, fref float64) complex128 {
	return cmplx.Rect(math.Exp(-math.Pi*f*tstar), tstar*Dispersion(f, fref))
}

// Stabiliser is the constant s of Y. Wang's stabilised gain.
type Stabiliser float64

// NewStabiliser returns the s at which the largest gain is exactly gain dB.
func NewStabiliser(gain float64) Stabiliser {
	g := math.Pow(10, gain/20)
	return Stabiliser(1 / (4 * g * (g - 1)))
}

// Gain is (b + s) / (b^2 + s) for the loss b = exp(-pi f t*). It undoes the loss
// while that is small, and returns to 1 where the signal is beyond recovery.
func (s Stabiliser) Gain(f, tstar float64) float64 {
	if math.IsInf(float64(s), 1) { // 0 dB
		return 1
	}
	b := math.Exp(-math.Pi * f * tstar)
	return (b + float64(s)) / (b*b + float64(s))
}

// Inverse is the stabilised inverse of Earth.
func (s Stabiliser) Inverse(f, tstar, fref float64) complex128 {
	return cmplx.Rect(s.Gain(f, tstar), -tstar*Dispersion(f, fref))
}

// CutOff is the share of the gain, in dB, that is kept at f Hz under a cut-off at
// fmax: all of it up to fmax, and none from 1.25 fmax on. Zero means no cut-off.
func CutOff(f, fmax float64) float64 {
	if fmax <= 0 {
		return 1
	}
	return fade((f - fmax) / (0.25 * fmax))
}

// fade falls as a raised cosine from 1 at x = 0 to 0 at x = 1.
func fade(x float64) float64 {
	return 0.5 + 0.5*math.Cos(math.Pi*min(max(x, 0), 1))
}
