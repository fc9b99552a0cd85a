package bandwidth

import (
	"math"
	"math/cmplx"
	"slices"

	"suq/internal/dsp"
)

// sums holds the power of segments, and the likeness of those on neighbouring traces.
type sums struct {
	fft           *dsp.FFT
	count         int
	power         []float64
	flat, dipping likeness

	previous, cross []complex128
	correlation     []float64
	dip             float64 // between the last two traces, in samples; NaN if they were no neighbours
}

// likeness is the summed cross-spectrum of pairs of traces, and their summed power.
type likeness struct {
	pairs int
	cross []complex128
	power []float64
}

func newSums(fft *dsp.FFT) *sums {
	n := fft.Bins()
	empty := func() likeness { return likeness{cross: make([]complex128, n), power: make([]float64, n)} }
	return &sums{fft: fft, power: make([]float64, n), flat: empty(), dipping: empty(), cross: make([]complex128, n)}
}

// add takes a segment's spectrum, and whether the one before was its neighbour.
func (s *sums) add(x []complex128, neighbour bool) {
	s.count++
	for i, v := range x {
		s.power[i] += dsp.Abs2(v)
	}
	dip := math.NaN()
	if neighbour {
		for i, v := range x {
			s.cross[i] = v * cmplx.Conj(s.previous[i])
		}
		s.flat.add(s.cross, x, s.previous, 0)
		// The dip is that of the pair before: aligned by their own best lag, even unrelated traces seem alike.
		if !math.IsNaN(s.dip) {
			s.dipping.add(s.cross, x, s.previous, 2*math.Pi*s.dip/float64(s.fft.Len()))
		}
		s.correlation = s.fft.Inverse(s.correlation, s.cross)
		dip, _ = dsp.CircularPeak(s.correlation)
	}
	s.previous, s.dip = append(s.previous[:0], x...), dip
}

// add takes a pair, after turning its cross-spectrum by an angle for each step of frequency.
func (l *likeness) add(cross, x, y []complex128, angle float64) {
	l.pairs++
	turn, step := complex(1, 0), cmplx.Rect(1, angle)
	for i, c := range cross {
		l.cross[i] += c * turn
		l.power[i] += (dsp.Abs2(x[i]) + dsp.Abs2(y[i])) / 2
		turn *= step
	}
}

func (l *likeness) coherence(i int) float64 {
	const fewestPairs = 30 // with fewer, unrelated traces can seem coherent
	if l.pairs < fewestPairs || l.power[i] == 0 {
		return 0
	}
	return cmplx.Abs(l.cross[i]) / l.power[i]
}

func (s *sums) meanPower() []float64 {
	for i := range s.power {
		s.power[i] /= float64(s.count)
	}
	return s.power
}

// signal compares coherence with a half. Neighbours share their signal and not their noise, so along the beds their
// coherence is signal / (signal + noise). A wrong dip can only lower it, so the better of two guesses counts.
func (s *sums) signal(reach int) []bool {
	const convincing = 0.6 // somewhere the coherence must be clearly above a half
	coherence := make([]float64, len(s.power))
	for i := range coherence {
		coherence[i] = max(s.flat.coherence(i), s.dipping.coherence(i))
	}
	coherence = dsp.RunningMean(nil, coherence, reach)
	if slices.Max(coherence) < convincing {
		return nil
	}
	signal := make([]bool, len(coherence))
	for i, c := range coherence {
		signal[i] = c >= 0.5
	}
	return signal
}
