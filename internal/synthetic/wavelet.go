package synthetic

import (
	"math"

	"suq/internal/dsp"
)

// A Wavelet returns a source's spectrum, at any scale, for a transform of n samples
// that are dt seconds apart.
type Wavelet func(n int, dt float64) []complex128

// phaseFloor bounds the logarithm from which a minimum phase is found, at -100 dB.
const phaseFloor = 1e-5

// ZeroPhase is the symmetric wavelet with the given amplitude at each frequency in Hz.
func ZeroPhase(amplitude func(f float64) float64) Wavelet {
	return func(n int, dt float64) []complex128 {
		spectrum := make([]complex128, n/2+1)
		for k := range spectrum {
			spectrum[k] = complex(amplitude(float64(k)/(float64(n)*dt)), 0)
		}
		return spectrum
	}
}

// MinimumPhase is the causal wavelet with the amplitude spectrum of w.
func (w Wavelet) MinimumPhase() Wavelet {
	return func(n int, dt float64) []complex128 {
		spectrum := w(n, dt)
		amplitude := make([]float64, len(spectrum))
		for k, z := range spectrum {
			amplitude[k] = math.Sqrt(dsp.Abs2(z))
		}
		return dsp.NewFFT(n).MinimumPhase(spectrum, amplitude, phaseFloor)
	}
}

// Impulsive is a minimum-phase source like dynamite or an air gun. It is strongest
// near fdom Hz, and falls by 12 dB an octave on both sides.
func Impulsive(fdom float64) Wavelet {
	return ZeroPhase(func(f float64) float64 {
		x := (f / fdom) * (f / fdom)
		return -math.Expm1(-x) / (1 + x)
	}).MinimumPhase()
}

// Ricker is the zero-phase wavelet whose spectrum peaks at fpeak Hz.
func Ricker(fpeak float64) Wavelet {
	return ZeroPhase(func(f float64) float64 {
		x := (f / fpeak) * (f / fpeak)
		return x * math.Exp(-x)
	})
}

// Bandpass is a zero-phase wavelet like a correlated vibroseis sweep. Its spectrum
// rises from f1 to f2 Hz, is flat to f3, and falls to nothing at f4.
func Bandpass(f1, f2, f3, f4 float64) Wavelet {
	return ZeroPhase(func(f float64) float64 {
		switch {
		case f < f1 || f > f4:
			return 0
		case f < f2:
			return smoothStep((f - f1) / (f2 - f1))
		case f > f3:
			return smoothStep((f4 - f) / (f4 - f3))
		}
		return 1
	})
}

// Spike has every frequency alike, so that it shows the earth's response alone.
func Spike() Wavelet {
	return ZeroPhase(func(float64) float64 { return 1 })
}

// smoothStep rises as a raised cosine from 0 at x = 0 to 1 at x = 1.
func smoothStep(x float64) float64 {
	return 0.5 - 0.5*math.Cos(math.Pi*min(max(x, 0), 1))
}
