package estimate

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"suq/internal/attribute"
)

func init() { register("gabor", pairwise{measure: gaborRatio, prepare: decompose, bias: 0.04}) }

// gaborBank is a set of Gabor-Morlet bands that depends on the windows alone, so that ensembles can share it.
type gaborBank struct {
	bands    []attribute.Band
	response [][]float64 // by band and bin, in power; each sums to 1
	gain     float64     // a band's power for white noise of unit variance
	pool     *sync.Pool  // of *attribute.Gabor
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
	for _, band := range bank.bands {
		response := make([]float64, shape.bins)
		for k := range response {
			response[k] = math.Exp(-square((float64(k)/float64(2*(shape.bins-1))/shape.dt - band.Freq) / spacing))
		}
		floats.Scale(1/max(floats.Sum(response), math.SmallestNonzeroFloat32), response)
		bank.response = append(bank.response, response)
	}
	step := max(1, shape.samples/gaborsInWindow)
	bank.pool = &sync.Pool{New: func() any { return attribute.NewGabor(bank.bands, shape.dt, step) }}
	return bank
})

// decompose gives each window the mean power in each Gabor-Morlet band, up to the highest usable frequency.
func decompose(s *survey) {
	const group = 16 // the decomposition works on this many bands at once
	samples, top := math.MaxInt, 0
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
	if s.well == nil {
		return
	}
	s.well.bandPowers(s.bank)
	for j, v := range s.views {
		if len(s.well.views[j].members) > 0 {
			divideColour(v.own, s.bank.filter(v.noise), s.well.views[j].own, 1)
		}
	}
}

// filter returns what each band passes of a power spectrum.
func (b gaborBank) filter(power []float64) []float64 {
	passed := make([]float64, len(b.bands))
	for band, response := range b.response {
		passed[band] = floats.Dot(response, power)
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

// gaborRatio fits a line to the log ratio of two windows' Gabor-Morlet bands. On a
// sloping spectrum a band stands not for its own frequency, but for the centroid of what it passes.
func gaborRatio(c *pair) reading {
	const leastInside = 0.75 // of a band's response that must lie in the usable band
	var f, ratio, weight []float64
	var responses [][]float64
	for band, whole := range c.bank.response {
		response := c.inBand(whole)
		if floats.Sum(response) < leastInside {
			continue
		}
		var signal, centroid [2]float64
		for side, v := range c.view {
			noise := floats.Dot(whole, v.noise)
			signal[side] = v.own[band] - noise
			keepPositive(signal[side:][:1], []float64{noise})
			centroid[side] = c.centroid(v, whole)
		}
		f, ratio = append(f, (centroid[0]+centroid[1])/2), append(ratio, math.Log(signal[1]/signal[0]))
		weight, responses = append(weight, stat.Mean(c.weight, response)), append(responses, response)
	}
	if len(f) < 2 {
		return reading{tstar: math.NaN()}
	}
	weights, influence := lineWeights(f, weight), make([]float64, len(c.f))
	for band, response := range responses {
		floats.Mul(response, c.expected[1])
		floats.AddScaled(influence, weights[band]/floats.Sum(response), response)
	}
	return c.ofRatio(floats.Dot(weights, ratio), influence)
}

// centroid is the mean frequency of the signal that a band passes of a window.
func (c *pair) centroid(v *view, response []float64) float64 {
	var sum, moment float64
	for k, r := range response {
		passed := r * max(v.power[k]-v.noise[k], math.SmallestNonzeroFloat32)
		sum, moment = sum+passed, moment+passed*float64(k)
	}
	return c.df * moment / sum
}
