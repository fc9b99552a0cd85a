package estimate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
)

// contrast is how many times an isolated arrival's power exceeds that of the median
// sample around it. Dense reflections and noise reach about 20 by chance.
const contrast = 100

// standsOut reports whether a window holds an isolated arrival, with most of its
// energy. A bright reflection among others does not.
func (p *Problem) standsOut(w Window) bool {
	const dominance = 9 // of the mean power over the median; it is 2.2 in Gaussian noise
	energy := p.energy(w)
	median := dsp.Median(energy)
	return floats.Max(energy) > contrast*median && floats.Sum(energy) > dominance*median*float64(len(energy))
}

// isolatedArrivals centres a window on each arrival that stands far above all else near it.
func (p *Problem) isolatedArrivals() []Window {
	const faintest = 1e-6 // of the strongest arrival's power; what is weaker is rounding
	var found []Window
	var heights []float64
	for _, w := range p.Windows {
		energy := p.energy(w)
		at, n := floats.MaxIdx(energy), len(energy)
		if at < n/4 || at >= n/4+n/2 { // a neighbouring window has it nearer its middle
			continue
		}
		shift := float64(at-n/2) * p.Dt
		w = Window{w.Start + shift, w.End + shift}
		if energy = p.energy(w); floats.MaxIdx(energy) == n/2 {
			if height := energy[n/2]; height > contrast*dsp.Median(energy) {
				found, heights = append(found, w), append(heights, height)
			}
		}
	}
	var arrivals []Window
	for j, w := range found {
		if heights[j] > faintest*floats.Max(heights) {
			arrivals = append(arrivals, w)
		}
	}
	return arrivals
}

// energy is the ensemble's sum of squares at each sample of a window.
func (p *Problem) energy(w Window) []float64 {
	energy := make([]float64, max(1, w.Samples(p.Dt)))
	for i, t := range p.Traces {
		for k, v := range p.Cut(i, w) {
			energy[k] += square(float64(v) * t.Scale)
		}
	}
	return energy
}

// heedQuiet checks window j's noise against the quiet around its isolated arrival. The
// band search expects dense reflections, and on one arrival can take a floor of noise for signal.
func (s *survey) heedQuiet(j int) {
	const (
		doubt = 1.5 // how far the search's noise may lie below the quiet's, which is a rough measure
		above = 2   // signal is at least as strong as noise
		reach = 3   // bins over which that is judged
	)
	v := &s.views[j]
	quiet := s.quiet(j)
	if quiet == nil {
		return
	}
	level := func(k int) float64 { return quiet[int(math.Round(float64(k*(len(quiet)-1))/float64(len(v.noise)-1)))] }
	var shortfall []float64
	for k, usable := range v.usable {
		if usable {
			shortfall = append(shortfall, level(k)/v.noise[k])
		}
	}
	if !(dsp.Median(shortfall) > doubt) {
		return
	}
	risen, sunk := false, false
	for k, power := range dsp.RunningMean(nil, taperedPower(s, j), reach) {
		v.noise[k] = max(v.noise[k], level(k))
		strong := power > above*v.noise[k]
		risen, sunk = risen || strong, sunk || risen && !strong
		v.usable[k] = v.usable[k] && strong && !sunk
	}
}

// quiet is the coarse power spectrum of the weaker half of window j, or nil if the window is too short to divide.
func (s *survey) quiet(j int) []float64 {
	const piece, fewest = 16, 6
	pieces := make([][]float64, max(0, 2*s.Windows[j].Samples(s.Dt)/piece-1))
	if len(pieces) < fewest {
		return nil
	}
	fft, taper := dsp.Borrow(piece), unitTaper(taperShape{piece, 1})
	defer fft.Return()
	var x, power []float64
	for n := range pieces {
		pieces[n] = make([]float64, fft.Bins())
		for _, i := range s.views[j].members {
			x = dsp.Tapered(x, s.Cut(i, s.Windows[j])[n*piece/2:][:piece], taper)
			power = fft.Power(power, x)
			floats.AddScaled(pieces[n], square(s.Traces[i].Scale), power)
		}
	}
	slices.SortFunc(pieces, func(a, b []float64) int { return cmp.Compare(floats.Sum(a), floats.Sum(b)) })
	mean, half := make([]float64, fft.Bins()), len(pieces)/2
	for _, power := range pieces[:half] {
		floats.AddScaled(mean, 1/float64(half*len(s.views[j].members)), power)
	}
	return dsp.RunningMean(nil, mean, 1)
}
