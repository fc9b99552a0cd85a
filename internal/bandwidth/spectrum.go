package bandwidth

import (
	"math"
	"slices"

	"suq/internal/dsp"
)

// Spectrum is the mean spectrum of a window.
type Spectrum struct {
	Window
	Df    float64   // Hz between frequencies, which start at zero
	Power []float64 // empty if the window holds nothing

	// Signal marks the frequencies at which signal is stronger than noise. It is nil when neighbouring traces are
	// too few or too unlike to tell.
	Signal []bool
}

// Spectrum averages the power of half-overlapping Hann segments of the window (Welch's method).
func (s *Sample) Spectrum(w Window) Spectrum {
	// Short segments smooth away the notches of the reflectivity; at 2 ms these resolve about 6 Hz.
	const longestSegment, shortestSegment, padding = 128, 4, 4
	spectrum := Spectrum{Window: w}
	if len(s.traces) == 0 {
		return spectrum
	}
	dt := s.traces[0].dt
	length := int(min(math.Round((w.T2-w.T1)/dt), float64(s.samples)))
	segment := min(length, max(longestSegment, min(length/8, 8*longestSegment)))
	if segment < shortestSegment {
		return spectrum
	}
	fft, taper := dsp.NewFFT(dsp.PowerOfTwo(padding*segment)), dsp.Hann(segment)
	sums := newSums(fft)
	var (
		tapered []float64
		current []complex128
	)
	segments := (2*length+segment-1)/segment - 1
	for k := range segments {
		start := w.T1 + dt*float64(k*(length-segment)/max(1, segments-1))
		last := math.MinInt
		for _, t := range s.traces {
			samples := t.cut(start, segment)
			if samples == nil {
				continue
			}
			tapered = dsp.Tapered(tapered, samples, taper)
			current = fft.Forward(current, tapered)
			sums.add(current, t.index == last+1)
			last = t.index
		}
	}
	if sums.count > 0 {
		spectrum.Df, spectrum.Power, spectrum.Signal = 1/(dt*float64(fft.Len())), sums.meanPower(), sums.signal(padding)
	}
	return spectrum
}

// cut returns n samples from a time on, or nil if they are all zero or the trace lacks most of them.
func (t trace) cut(start float64, n int) []float32 {
	first := int(math.Round((start - t.t0) / t.dt))
	from, to := max(first, 0), min(first+n, len(t.data))
	if to-from <= n/2 || !slices.ContainsFunc(t.data[from:to], isLive) {
		return nil
	}
	if to-from == n {
		return t.data[from:to]
	}
	samples := make([]float32, n)
	copy(samples[from-first:], t.data[from:to])
	return samples
}

// IsSignal reports whether frequency i counts towards the band.
func (s Spectrum) IsSignal(i int) bool { return s.Signal == nil || s.Signal[i] }

// Peak returns the index of the strongest signal.
func (s Spectrum) Peak() int {
	peak := -1
	for i, p := range s.Power {
		if s.IsSignal(i) && (peak < 0 || p > s.Power[peak]) {
			peak = i
		}
	}
	return peak
}

// Band is a range of frequencies and the centre of its power, in hertz. All are NaN for an empty window.
type Band struct{ Low, High, Centroid float64 }

// Width is the bandwidth.
func (b Band) Width() float64 { return b.High - b.Low }

// Band returns the frequencies around the peak at which the spectrum is signal and within level decibels of the peak.
// Noise does not count, because any gain can lift that. Narrow notches are bridged.
func (s Spectrum) Band(level float64) Band {
	const widestNotch = 12 // frequencies; about the width of a segment's main lobe
	peak := s.Peak()
	if peak < 0 {
		return Band{math.NaN(), math.NaN(), math.NaN()}
	}
	floor := s.Power[peak] * math.Pow(10, -level/10)
	edge := func(step int) (last int, frequency float64) {
		last = peak
		for i := peak; i >= 0 && i < len(s.Power) && (i-last)*step <= widestNotch; i += step {
			if s.IsSignal(i) && s.Power[i] >= floor {
				last = i
			}
		}
		beyond := 0.0
		if next := last + step; next >= 0 && next < len(s.Power) && s.Power[next] < floor {
			beyond = math.Log(s.Power[last]/floor) / math.Log(s.Power[last]/s.Power[next])
		}
		return last, (float64(last) + float64(step)*beyond) * s.Df
	}
	first, low := edge(-1)
	last, high := edge(1)
	moment, total := 0.0, 0.0
	for i := first; i <= last; i++ {
		moment, total = moment+float64(i)*s.Df*s.Power[i], total+s.Power[i]
	}
	return Band{low, high, moment / total}
}

// Change is a window before and after processing. Before is empty when there is nothing to compare with.
type Change struct {
	Before, After Spectrum
	Level         float64 // dB below the peak at which bands are measured
}

// Bands returns the band before and after.
func (c Change) Bands() (before, after Band) { return c.Before.Band(c.Level), c.After.Band(c.Level) }

// Gained returns the growth of the bandwidth, in hertz.
func (c Change) Gained() float64 {
	before, after := c.Bands()
	return after.Width() - before.Width()
}
