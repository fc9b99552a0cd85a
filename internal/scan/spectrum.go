package scan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
)

const (
	// lowestBin is the first frequency that the taper tells apart from zero.
	lowestBin = 2
	// fewestBins is the narrowest band that shows a slope.
	fewestBins = 5
	// bandSmoothing is the reach, in bins, of the mean that steadies a spectrum.
	bandSmoothing = 2
	// deepestNotch bounds a frequency's signal, as a share of its surroundings',
	// since taking away the noise can leave nothing.
	deepestNotch = 0.05
	// dynamicRange is the weakest power that counts, as a share of the strongest:
	// 70 dB. What lies below is rounding, or the ripple of earlier filters.
	dynamicRange = 1e-7
	// faintShare is the share of the usable ratio to noise at which signal ends.
	faintShare = 0.25
	// leakageMargin is the factor by which signal must exceed what the taper leaks.
	leakageMargin = 10
)

// A spectrum is a window's stacked power, at the frequencies k df.
type spectrum struct {
	df            float64
	signal, noise []float64
}

// splitAtFloor takes the weakest stretch of the power, above its peak, for white noise.
func (s *spectrum) splitAtFloor(power []float64) {
	smooth := dsp.RunningMean(nil, power, max(len(power)/10, bandSmoothing))
	floor := slices.Min(smooth[floats.MaxIdx(smooth):])
	for k, p := range power {
		s.signal[k], s.noise[k] = p-floor, floor
	}
}

// settle makes signal and noise positive, and counts as noise what the taper leaks
// from stronger frequencies, since that is coherent but has not travelled.
func (s *spectrum) settle(power []float64) {
	least := dynamicRange * slices.Max(power)
	around := dsp.RunningMean(nil, s.signal, bandSmoothing)
	for k := range power {
		s.noise[k] += least + leakageMargin*leakage(power, k)
		s.signal[k] = max(s.signal[k], deepestNotch*around[k], deepestNotch*deepestNotch*s.noise[k])
	}
}

// leakage is the power that the side lobes of Hann's taper bring to bin k. At a
// distance of d bins they hold 1 / (2 (pi d (d^2 - 1))^2) on average.
func leakage(power []float64, k int) float64 {
	const reach = 24 // where the lobes have fallen below dynamicRange
	sum := 0.0
	for i := max(k-reach, 0); i < min(k+reach+1, len(power)); i++ {
		if d := float64(i - k); d*d >= 4 {
			lobe := math.Pi * d * (d*d - 1)
			sum += power[i] / (2 * lobe * lobe)
		}
	}
	return sum
}

// findBand weighs each frequency by its ratio of signal to noise, inside the run of
// usable frequencies that holds the most signal. It reports whether that is wide enough.
func (w *window) findBand(fmin, fmax, leastRatio float64) bool {
	ratio := floats.DivTo(make([]float64, len(w.signal)), dsp.RunningMean(nil, w.signal, bandSmoothing), dsp.RunningMean(nil, w.noise, bandSmoothing))
	usable := func(k int) bool {
		f := float64(k) * w.df
		return k < len(ratio)-1 && f >= fmin && f <= fmax && ratio[k] >= leastRatio
	}
	var first, end int
	for k := lowestBin; k < len(ratio); k++ {
		start := k
		for usable(k) {
			k++
		}
		if k-start >= fewestBins && floats.Sum(w.signal[start:k]) > floats.Sum(w.signal[first:end]) {
			first, end = start, k
		}
	}
	w.usable = make([]float64, len(ratio))
	for k := first; k < end; k++ {
		share := ratio[k] / (ratio[k] + leastRatio)
		w.usable[k] = share * share
	}
	strength := dsp.RunningMean(nil, w.signal, bandSmoothing)
	floats.Mul(strength, w.usable)
	w.dominant = floats.MaxIdx(strength)
	last := end
	for last < len(ratio)-1 && ratio[last] >= faintShare*leastRatio {
		last++
	}
	w.reach = min(float64(last)*w.df, fmax)
	return end > first
}

// first is the lowest usable bin.
func (w *window) first() int {
	return slices.IndexFunc(w.usable, func(x float64) bool { return x > 0 })
}
