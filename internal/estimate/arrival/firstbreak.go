package arrival

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"suq/internal/attenuation"
	"suq/internal/dsp"
)

// firstPeak returns the sample at which the first arrival's envelope peaks. It waits
// for the envelope to rise clear of the noise and then climbs, so the side lobes of
// a correlated sweep lead to the main one, and a later, stronger tube wave is passed over.
func firstPeak(signal Analytic, strongest bool) int {
	const (
		leastShare, mostShare = 0.1, 0.8 // of the trace's largest envelope
		clearOfNoise          = 4.5      // times its median
	)
	envelope := signal.Envelope()
	top := floats.MaxIdx(envelope)
	if strongest {
		return top
	}
	threshold := min(max(clearOfNoise*medianOf(envelope), leastShare*envelope[top]), mostShare*envelope[top])
	return signal.Climb(envelope, max(slices.IndexFunc(envelope, func(e float64) bool { return e >= threshold }), 0))
}

// mend replaces each time that lies further than tolerance from the line through
// its neighbours, and counts those that it kept. Depths are sorted.
func mend(depth, time []float64, tolerance float64) (mended []float64, kept int) {
	const reach, bend = 6, 0.12 // levels; share of their time by which changes of velocity may leave the line
	mended, kept = slices.Clone(time), len(time)
	if len(time) < reach {
		return mended, kept
	}
	for j := range time {
		first := max(min(j-reach, len(time)-2*reach-1), 0)
		end := min(first+2*reach+1, len(time))
		slope := medianSlope(depth[first:end], time[first:end])
		var guesses []float64
		for k := first; k < end; k++ {
			guesses = append(guesses, time[k]+slope*(depth[j]-depth[k]))
		}
		if line := dsp.Median(guesses); math.Abs(line-time[j]) > tolerance+bend*math.Abs(slope)*(depth[end-1]-depth[first]) {
			mended[j], kept = line, kept-1
		}
	}
	return mended, kept
}

// medianSlope is the slope of y against sorted x that most pairs of points agree on.
func medianSlope(x, y []float64) float64 {
	const mostPoints = 50
	stride := len(x)/mostPoints + 1
	var slopes []float64
	for i := 0; i < len(x); i += stride {
		for k := i + stride; k < len(x); k += stride {
			if x[k] != x[i] {
				slopes = append(slopes, (y[k]-y[i])/(x[k]-x[i]))
			}
		}
	}
	return dsp.Median(slopes)
}

// origin returns the time in a window at which its wavelet's own time is zero: the
// onset of an impulsive source, and the middle of a correlated sweep. It rebuilds the
// wavelet from its amplitude spectrum in both ways, and lays the better one on it.
// The sweep has lost tstar on its way.
func origin(window []float64, dt, tstar float64) float64 {
	const padding, taperShare, phaseFloor = 4, 0.2, 1e-3
	fft := dsp.Borrow(dsp.PowerOfTwo(padding * len(window)))
	defer fft.Return()
	spectrum := fft.Forward(nil, dsp.Tapered(nil, window, dsp.Tukey(len(window), taperShare)))
	amplitude, zeroPhase := make([]float64, len(spectrum)), make([]complex128, len(spectrum))
	for k, z := range spectrum {
		amplitude[k] = cmplx.Abs(z)
		zeroPhase[k] = cmplx.Rect(amplitude[k], tstar*attenuation.Dispersion(float64(k)/(float64(fft.Len())*dt), 0.5/dt))
	}
	var time, best float64
	for _, wavelet := range [][]complex128{zeroPhase, fft.MinimumPhase(nil, amplitude, phaseFloor)} {
		for k, z := range spectrum {
			wavelet[k] = z * cmplx.Conj(wavelet[k])
		}
		if lag, height := dsp.CircularPeak(fft.Inverse(nil, wavelet)); math.Abs(height) > best {
			time, best = lag*dt, math.Abs(height)
		}
	}
	return time
}
