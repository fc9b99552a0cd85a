package scan

import (
	"math"

	"suq/internal/attenuation"
)

// largestGain keeps the power of an absurd trial finite.
const largestGain = 1e200

// compensated returns the spectrum after the loss tstar is undone with no limit on
// the gain: the amplitude term of the paper's eq. 7, squared. Its phase term leaves
// power as it is.
func (s spectrum) compensated(tstar float64) spectrum {
	step, gain := math.Exp(2*math.Pi*s.df*tstar), 1.0
	return s.times(func(int) float64 {
		now := gain
		gain = min(gain*step, largestGain)
		return now
	})
}

// unstabilised returns the spectrum of a panel with the gain that its stabiliser held back.
func (s spectrum) unstabilised(tstar float64, held attenuation.Stabiliser) spectrum {
	return s.times(func(k int) float64 {
		f := float64(k) * s.df
		rest := math.Exp(math.Pi*f*tstar) / held.Gain(f, tstar)
		return min(rest*rest, largestGain)
	})
}

// times returns the spectrum under a gain in power, which is asked for bin after bin.
func (s spectrum) times(gain func(k int) float64) spectrum {
	n := len(s.signal)
	both := make([]float64, 2*n)
	out := spectrum{df: s.df, signal: both[:n], noise: both[n:]}
	for k := range n {
		g := gain(k)
		out.signal[k], out.noise[k] = g*s.signal[k], g*s.noise[k]
	}
	return out
}

// cutOff is a trial's frequency fc, in Hz, above which the paper's eq. 10,
//
//	zeta(fc) = integral of noise power / integral of signal power, both from fr to fc,
//
// stays above the given level. The reference fr is the dominant frequency.
// Past a processor's high cut neither integral grows, so fc ends with the signal.
func (w *window) cutOff(trial int, zeta float64) float64 {
	s, dominant := w.trials[trial], w.dominant
	// zeta(fc) passes the level where the margin, the integral of
	// zeta signal - noise, turns negative.
	fc, margin := float64(dominant), 0.0
	for k := dominant; k < len(s.signal); k++ {
		next := margin + zeta*s.signal[k] - s.noise[k]
		switch {
		case next >= 0:
			fc = float64(k) + 0.5
		case margin > 0:
			fc += margin / (margin - next)
		}
		margin = next
	}
	return min(fc*s.df, w.reach)
}

// cutOffAt is the cut-off for an effective 1/Q that may lie between the trials.
func (w *window) cutOffAt(trials []float64, invQ, zeta float64) float64 {
	k, share := between(trials, invQ)
	share = min(max(share, 0), 1)
	return (1-share)*w.cutOff(k, zeta) + share*w.cutOff(k+1, zeta)
}

// between places invQ at a share of the way from trial k to the next. Beyond the
// trials, the share is below 0 or above 1.
func between(trials []float64, invQ float64) (k int, share float64) {
	x := (invQ - trials[0]) / (trials[1] - trials[0])
	k = int(min(max(x, 0), float64(len(trials)-2)))
	return k, x - float64(k)
}
