package synthetic

import (
	"math"

	"suq/internal/dsp"
)

// layers lists the earth from the top. Times here and below are shares of the record's
// length, before folding. Q is within 15 % of 13 (v/1000)^2.2, so that velocity
// guides Q without fixing it.
var layers = []struct{ base, velocity, q float64 }{
	{0.32, 2000, 60},
	{0.56, 2500, 90},
	{0.76, 3000, 160},
	{math.Inf(1), 3500, 200},
}

const (
	firstBed          = 0.02
	lensTop, lensBase = 0.38, 0.50
	lensRadius        = 0.17 // as a share of the survey's width; the outer third is its rim
	lensSlowing       = 0.12 // the share of velocity that the lens takes away
	lateralGradient   = 0.06 // the share by which velocity grows along a line
	foldHeight        = 0.032
	steepestDip       = 0.6 // samples a trace, so that a short line is not aliased
	bedWidth          = 16  // traces over which a bed's strength changes
)

// An Earth is a line or volume over four folded layers of thin beds, with a slow,
// absorbing lens in the middle of the second. The structure stretches to fill the
// record: on one of 2.5 s, the lens lies from 0.95 to 1.25 s.
type Earth struct {
	Seed   Seed
	NS     int
	Dt     float64
	Traces int     // along each line
	Lines  int     // 0 or 1 for a 2-D line
	LensQ  float64 // 0 leaves the lens out
}

// A Column is the earth under one place, sampled in two-way time.
type Column struct {
	Reflectivity []float32 // with an rms value near 1
	Q, Velocity  []float32 // interval values, each holding from its sample to the next
	TStar        []float64 // the loss down to each sample, s
}

// Column returns the earth under a trace of a line, both counted from 0.
func (e Earth) Column(trace, line int) Column {
	c := Column{make([]float32, e.NS), make([]float32, e.NS), make([]float32, e.NS), make([]float64, e.NS)}
	under, beds, tstar := e.siteAt(float64(trace), float64(line)), e.beds(trace, line), 0.0
	for i := range e.NS {
		t := float64(i) / float64(e.NS)
		age, velocity, invQ := under.rock(t)
		if t >= firstBed {
			c.Reflectivity[i] = float32(dsp.Interpolate(beds, age*float64(e.NS)))
		}
		c.Q[i], c.Velocity[i], c.TStar[i] = float32(1/invQ), float32(velocity), tstar
		tstar += e.Dt * invQ
	}
	return c
}

// A site is the structure under one place.
type site struct {
	fold, speedUp float64
	lens, lensQ   float64 // lens is 1 inside it, and falls to 0 across its rim
}

func (e Earth) siteAt(trace, line float64) site {
	x, y := fromMiddle(trace, e.Traces), fromMiddle(line, e.Lines)
	s := site{speedUp: 1 + lateralGradient*x, lensQ: e.LensQ}
	s.fold = e.relief(e.Traces)*math.Sin(2*math.Pi*x) + e.relief(e.Lines)*math.Sin(2*math.Pi*y)/2
	if e.LensQ > 0 {
		s.lens = min(max(3*(1-math.Hypot(x, y)/lensRadius), 0), 1)
	}
	return s
}

// rock describes what lies at time t. Its age is that time with the folding undone.
func (s site) rock(t float64) (age, velocity, invQ float64) {
	age = t - s.fold*min(t/layers[0].base, 1)
	velocity, invQ = layerAt(age)
	velocity *= s.speedUp
	if s.lens > 0 && age > lensTop && age < lensBase {
		velocity *= 1 - lensSlowing*s.lens
		invQ += s.lens * (1/s.lensQ - invQ)
	}
	return age, velocity, invQ
}

// fromMiddle places one of n traces between -0.5 and 0.5.
func fromMiddle(i float64, n int) float64 {
	if n <= 1 {
		return 0
	}
	return i/float64(n-1) - 0.5
}

// relief is the height of a fold that is n traces long.
func (e Earth) relief(n int) float64 {
	return min(foldHeight, steepestDip*float64(n)/(2*math.Pi*float64(e.NS)))
}

func layerAt(age float64) (velocity, invQ float64) {
	k := 0
	for age >= layers[k].base {
		k++
	}
	return layers[k].velocity, 1 / layers[k].q
}

// beds returns the reflection coefficients under a place before folding, one a sample.
// Each bed has a strength of its own, times a Gaussian value that is drawn every
// bedWidth traces and blended between, with weights that keep its variance.
func (e Earth) beds(trace, line int) []float64 {
	beds := make([]float64, e.NS+int(2*foldHeight*float64(e.NS))+dsp.SincReach)
	for i, wx := range blend(trace) {
		for j, wy := range blend(line) {
			if wx*wy == 0 {
				continue
			}
			rng := e.Seed.stream(forBedChanges, trace/bedWidth+i, line/bedWidth+j)
			for k := range beds {
				beds[k] += wx * wy * rng.NormFloat64()
			}
		}
	}
	rng := e.Seed.stream(forBeds, 0, 0)
	for k := range beds {
		beds[k] *= math.Sqrt(rng.ExpFloat64())
	}
	return beds
}

func blend(i int) [2]float64 {
	after, before := math.Sincos(math.Pi / 2 * float64(i%bedWidth) / bedWidth)
	return [2]float64{before, after}
}

// Section returns the noise-free stacked traces of a line, counted from 0.
func (e Earth) Section(line int, wavelet Wavelet) [][]float32 {
	recorder := NewRecorder(e.NS, e.Dt, wavelet)
	section := make([][]float32, e.Traces)
	for i := range section {
		c := e.Column(i, line)
		section[i] = recorder.Convolve(c.Reflectivity, c.TStar)
	}
	return section
}
