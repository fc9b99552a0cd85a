package estimate

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"suq/internal/attribute"
)

func init() { register("gabor", pairwise{measure: gaborRatio, prepare: decompose, bias: 0.02}) }

// gaborBank is a set of Gabor-Morlet bands that depends on the windows alone, so that ensembles can share it.
type gaborBank struct {
	bands    []attribute.Band
	response []response
	gain     float64    // a band's power for white noise of unit variance
	pool     *sync.Pool // of *attribute.Gabor
}

// response is what a band passes of each bin from first on. It sums to 1.
type response struct {
	first int
	power []float64
}

type bankShape struct {
	samples, bins, bands int
	dt                   float64
}

// gaborsInWindow is how many standard deviations of a Gabor wavelet make a window. Bands
// lie one standard deviation of their spectrum apart.
const gaborsInWindow = 10

func bandSpacing(samples int, dt float64) float64 {
	return gaborsInWindow / (2 * math.Pi * float64(samples) * dt)
}

var gaborBanks = remembered(func(shape bankShape) gaborBank {
	sigma, spacing := float64(shape.samples)*shape.dt/gaborsInWindow, bandSpacing(shape.samples, shape.dt)
	bank := gaborBank{
		bands: attribute.Bands(spacing, spacing*float64(shape.bands), shape.bands, sigma),
		gain:  2 * shape.dt / (math.SqrtPi * sigma),
	}
	const reach = 5 // spacings, beyond which a band passes nothing that counts
	df := 0.5 / shape.dt / float64(shape.bins-1)
	for _, band := range bank.bands {
		r := response{first: min(max(0, int((band.Freq-reach*spacing)/df)), shape.bins-1)}
		for k := r.first; k < shape.bins && float64(k-1)*df < band.Freq+reach*spacing; k++ {
			r.power = append(r.power, math.Exp(-square((float64(k)*df-band.Freq)/spacing))+math.SmallestNonzeroFloat32)
		}
		floats.Scale(1/floats.Sum(r.power), r.power)
		bank.response = append(bank.response, r)
	}
	step := max(1, shape.samples/gaborsInWindow)
	bank.pool = &sync.Pool{New: func() any { return attribute.NewGabor(bank.bands, shape.dt, step) }}
	return bank
})

// decompose gives each window the mean power in each Gabor-Morlet band, up to the highest usable frequency.
func decompose(s *survey) {
	const group = 16 // the decomposition works on this many bands at once
	// A longer wavelet would resolve nothing but thin beds, at a cost that grows as its square.
	const longest = 512 // samples
	samples, top := longest, 0
	for j, v := range s.views {
		samples = min(samples, s.Windows[j].Samples(s.Dt))
		for k, usable := range v.usable {
			if usable {
				top = max(top, k)
			}
		}
	}
	if top == 0 {
		return
	}
	count := group * int(math.Ceil(float64(top)*s.df/bandSpacing(samples, s.Dt)/group))
	s.bank = gaborBanks(bankShape{samples, s.fft.Bins(), count, s.Dt})
	s.bandPowers(s.bank)
	if s.well != nil {
		s.well.bandPowers(s.bank)
	}
	for j, v := range s.views {
		if v.power == nil {
			continue
		}
		if s.well != nil && len(s.well.views[j].members) > 0 {
			divideColour(v.own, s.bank.filter(v.noise), s.well.views[j].own, 1)
		}
		s.locateBands(j)
	}
}

// filter returns what each band passes of a power spectrum.
func (b gaborBank) filter(power []float64) []float64 {
	passed := make([]float64, len(b.bands))
	for band, r := range b.response {
		passed[band] = floats.Dot(r.power, power[r.first:][:len(r.power)])
	}
	return passed
}

// bandPowers decomposes each trace once, and averages the squared amplitudes of
// Walls and Taner's eq. 3 over every window that it counts in.
func (s *survey) bandPowers(bank gaborBank) {
	gabor := bank.pool.Get().(*attribute.Gabor)
	defer bank.pool.Put(gabor)
	n, next := len(bank.bands), make([]int, len(s.views)) // how many of each window's members are done
	for j := range s.views {
		s.views[j].own = make([]float64, n)
	}
	var amplitudes []float32
	for i, t := range s.Traces {
		var scale float64
		amplitudes, scale = gabor.Amplitudes(amplitudes, t.Data)
		for j := range s.views {
			v := &s.views[j]
			if next[j] == len(v.members) || v.members[next[j]] != i {
				continue
			}
			next[j]++
			first, taper := s.first(i, s.Windows[j]), s.taper(j)
			level := square(scale*t.Scale) * float64(gabor.Step) / bank.gain / float64(len(v.members))
			for frame := (first + gabor.Step - 1) / gabor.Step; frame*gabor.Step < first+len(taper); frame++ {
				weight := level * square(taper[frame*gabor.Step-first])
				for band, a := range amplitudes[frame*n:][:n] {
					v.own[band] += weight * float64(a) * float64(a)
				}
			}
		}
	}
}

// locateBands takes the noise out of window j's bands, and finds the frequency that each
// stands for. On a sloping spectrum that is not its own, but the centroid of what it passes.
func (s *survey) locateBands(j int) {
	v := &s.views[j]
	signal, moment := make([]float64, len(v.power)), make([]float64, len(v.power))
	for k, power := range v.power {
		signal[k] = max(power-v.noise[k], math.SmallestNonzeroFloat32)
		moment[k] = signal[k] * float64(k) * s.df
	}
	v.centroids = s.bank.filter(moment)
	floats.Div(v.centroids, s.bank.filter(signal))
	noise := s.bank.filter(v.noise)
	floats.Sub(v.own, noise)
	keepPositive(v.own, noise)
}

// gaborRatio fits a line to the log ratio of two windows' Gabor-Morlet bands.
func gaborRatio(c *pair) reading {
	const leastInside = 0.75 // of a band's response that must lie in the usable band
	upper, lower := c.view[0], c.view[1]
	inside, trust, signal := c.filter(slices.Repeat([]float64{1}, len(c.f))), c.filter(c.weight), c.filter(c.expected[1])
	var bands []int
	var f, ratio, weight []float64
	for band, share := range inside {
		if share >= leastInside {
			bands, weight = append(bands, band), append(weight, trust[band]/share)
			f = append(f, (upper.centroids[band]+lower.centroids[band])/2)
			ratio = append(ratio, math.Log(lower.own[band]/upper.own[band]))
		}
	}
	if len(f) < 2 {
		return reading{tstar: math.NaN()}
	}
	weights, spread := lineWeights(f, weight), make([]float64, c.fft.Bins())
	for n, band := range bands {
		r := c.bank.response[band]
		floats.AddScaled(spread[r.first:][:len(r.power)], weights[n]/signal[band], r.power)
	}
	influence := c.inBand(spread)
	floats.Mul(influence, c.expected[1])
	return c.ofRatio(floats.Dot(weights, ratio), influence)
}

// filter returns what each Gabor-Morlet band passes of values in the pair's usable band.
func (c *pair) filter(values []float64) []float64 {
	whole := make([]float64, c.fft.Bins())
	for i, k := range c.bins {
		whole[k] = values[i]
	}
	return c.bank.filter(whole)
}
