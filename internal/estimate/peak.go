package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The peak-frequency method is Zhang and Ulrych's. Equations are numbered as in Oliveira
// and others, "Joining quality factor estimation and redatuming operator to improve seismic resolution".

func init() { register("peak", pairwise{measure: peakShift, prepare: findSourcePeak}) }

// RickerLoss is the t* that lowers the peak of a Ricker spectrum from fm to fp Hz (eq. 5).
func RickerLoss(fp, fm float64) float64 { return 2 / math.Pi * (1/fp - fp/(fm*fm)) }

// RickerSource is the peak frequency of the Ricker source that has the peaks fp after
// the travel times t through one Q. For two peaks it is eq. 7, and for more the least-squares
// solution of 1/fp = fp/fm^2 + pi t/(2 Q). It is NaN if no source fits.
func RickerSource(fp, t []float64) float64 {
	var ft, tt, ff, tOverF float64
	for i, f := range fp {
		ff, ft, tt, tOverF = ff+f*f, ft+f*t[i], tt+t[i]*t[i], tOverF+t[i]/f
	}
	return math.Sqrt((ff*tt - ft*ft) / (float64(len(fp))*tt - ft*tOverF))
}

// rickerPeak fits the top of a signal's power spectrum with that of an attenuated Ricker
// wavelet, whose logarithm is 4 ln f plus a parabola, and returns the frequency of its peak,
// or NaN. The influence says how the peak follows the log power in each bin.
//
// It starts from a smooth, positive version of the spectrum. Smoothing moves a peak,
// so later rounds fit the power itself, by Fisher's scoring.
func rickerPeak(f, power, smooth []float64) (peak float64, influence []float64) {
	const (
		rounds = 4
		top    = 0.05 // the fit stays within 13 dB of the peak, where a source that is no Ricker still resembles one
	)
	n := len(f)
	model, weight, y := slices.Clone(smooth), make([]float64, n), make([]float64, n)
	var terms []polynomial
	for round := range rounds {
		highest := floats.Max(model)
		for i, m := range model {
			if weight[i], y[i] = 0, 0; m > top*highest && f[i] > 0 {
				weight[i], y[i] = 1-top*highest/m, math.Log(m/square(square(f[i])))
				if round > 0 {
					y[i] += min(max(power[i]/m-1, -1), 3)
				}
			}
		}
		if floats.Count(func(w float64) bool { return w > 0 }, weight) < 3 {
			return math.NaN(), nil
		}
		terms = orthonormal(f, weight, 2)
		clear(model)
		for _, term := range terms {
			floats.AddScaled(model, weightedDot(term.value, y, weight), term.value)
		}
		for i, m := range model {
			if model[i] = 0; smooth[i] > top*top*highest { // a parabola may turn up again where there is nothing
				model[i] = math.Exp(m) * square(square(f[i]))
			}
		}
	}
	// The parabola's slope at frequency x is the sum of (linear + x curved) times y.
	linear, curved := make([]float64, n), make([]float64, n)
	for _, term := range terms[1:] {
		floats.Mul(term.value, weight)
		rate := (term.slope[n-1] - term.slope[0]) / (f[n-1] - f[0])
		floats.AddScaled(curved, rate, term.value)
		floats.AddScaled(linear, term.slope[0]-rate*f[0], term.value)
	}
	b, c := floats.Dot(linear, y), floats.Dot(curved, y)
	peak = 8 / (math.Sqrt(b*b-16*c) - b) // the root of 4/f + b + c f
	if !(peak > 0 && peak < f[n-1]) {
		return math.NaN(), nil
	}
	floats.AddScaled(linear, peak, curved)
	floats.Scale(1/(4/(peak*peak)-c), linear)
	return peak, linear
}

// findSourcePeak takes the source's peak frequency from the user, or else from the peaks of all windows.
func findSourcePeak(s *survey) {
	if s.sourcePeak = s.SourcePeak; s.sourcePeak > 0 {
		return
	}
	var peaks, times []float64
	for j := range s.views {
		if c := s.pair(j, j); c != nil {
			if peak, _ := rickerPeak(c.f, c.raw[0], c.signal[0]); peak > 0 {
				peaks, times = append(peaks, peak), append(times, s.Windows[j].Centre())
			}
		}
	}
	if s.sourcePeak = RickerSource(peaks, times); !(s.sourcePeak > 0) {
		s.sourcePeak = math.Inf(1) // the peaks fall faster than any Ricker source allows
	}
}

// peakShift strips the loss above the upper window from that above the lower (eq. 14).
func peakShift(c *pair) reading {
	var peaks [2]float64
	var influences [2][]float64
	for side := range peaks {
		if peaks[side], influences[side] = rickerPeak(c.f, c.raw[side], c.signal[side]); math.IsNaN(peaks[side]) {
			return reading{tstar: math.NaN()}
		}
	}
	fm := c.sourcePeak
	for side, sign := range [2]float64{1, -1} {
		floats.Scale(sign*2/math.Pi*(1/square(peaks[side])+1/(fm*fm)), influences[side])
	}
	return reading{tstar: RickerLoss(peaks[1], fm) - RickerLoss(peaks[0], fm), upper: influences[0], lower: influences[1]}
}
