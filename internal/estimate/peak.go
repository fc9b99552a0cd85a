package estimate

import (
	"math"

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

// rickerPeak fits the top of a power spectrum with that of an attenuated Ricker
// wavelet, whose logarithm is 4 ln f plus a parabola, and returns the frequency of its peak,
// or NaN. The influence says how the peak follows the log power in each bin.
func rickerPeak(f, power []float64) (peak float64, influence []float64) {
	const top = 0.1 // the fit stays within 10 dB of the peak, where a source that is no Ricker still resembles one
	weight, y, highest := make([]float64, len(f)), make([]float64, len(f)), floats.Max(power)
	for i, p := range power {
		if p > top*highest && f[i] > 0 {
			weight[i], y[i] = p/highest-top, math.Log(p/square(square(f[i])))
		}
	}
	if floats.Count(func(w float64) bool { return w > 0 }, weight) < 3 {
		return math.NaN(), nil
	}
	// The parabola's slope at frequency x is the sum of (linear + x curved) times y.
	linear, curved, last := make([]float64, len(f)), make([]float64, len(f)), len(f)-1
	for _, term := range orthonormal(f, weight, 2)[1:] {
		floats.Mul(term.value, weight)
		rate := (term.slope[last] - term.slope[0]) / (f[last] - f[0])
		floats.AddScaled(curved, rate, term.value)
		floats.AddScaled(linear, term.slope[0]-rate*f[0], term.value)
	}
	b, c := floats.Dot(linear, y), floats.Dot(curved, y)
	peak = 8 / (math.Sqrt(b*b-16*c) - b) // the root of 4/f + b + c f
	if !(peak > 0 && peak < f[last]) {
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
			if peak, _ := rickerPeak(c.f, c.signal[0]); peak > 0 {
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
		if peaks[side], influences[side] = rickerPeak(c.f, c.signal[side]); math.IsNaN(peaks[side]) {
			return reading{tstar: math.NaN()}
		}
	}
	fm := c.sourcePeak
	for side, sign := range [2]float64{1, -1} {
		floats.Scale(sign*2/math.Pi*(1/square(peaks[side])+1/(fm*fm)), influences[side])
	}
	return reading{tstar: RickerLoss(peaks[1], fm) - RickerLoss(peaks[0], fm), upper: influences[0], lower: influences[1]}
}
