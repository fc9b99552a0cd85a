package estimate

import (
	"math"
	"slices"
	"sync"
)

// fit maximises the Whittle likelihood of all cells at once. Window j expects,
// in the stripe k at frequency f,
//
//	signal = exp(level_j + source_k - 2 pi f t*_j)
//	noise  = exp(noiseLevel_j + noiseShape_k - 2 pi f tilt t_j)
//
// The levels are free, so gain and AGC do not matter. The two spectra are free
// but for the priors, so stationary filters do not either. The tilt lets the
// noise's colour drift with time, as it does after time-variant processing.
type fit struct {
	*cells
	x                 []float64 // the unknowns, at the indices that the methods below give
	frequency         []float64 // of each stripe, in units
	unit              float64   // bins in a unit of frequency; a loss of one is a factor e across it
	lossPerSec        float64   // the loss that one second of t* makes
	elapsed           []float64 // each window's time, from -1/2 at the first to 1/2 at the last
	noiseShare, trend float64

	signal, noise [][]float64 // expected power
	misfit        [][]float64 // the negative log likelihood of one look
	looks         [][]float64 // how many independent looks each cell is worth

	// geology is the relative variance of the signal's mean power in a bin: 1
	// if the traces share their reflectivity, and 1/N if N traces do not.
	geology float64
	freedom float64 // the degrees of freedom with which that is known

	priors priors
	system bordered
}

// perWindow is how many unknowns each window has.
const perWindow = 3

func (f *fit) level(j int) int      { return perWindow * j }
func (f *fit) noiseLevel(j int) int { return perWindow*j + 1 }
func (f *fit) loss(j int) int       { return perWindow*j + 2 }
func (f *fit) source(k int) int     { return perWindow*len(f.power) + k }
func (f *fit) noiseShape(k int) int { return f.source(len(f.stripes) + k) }
func (f *fit) tilt() int            { return f.noiseShape(len(f.stripes)) }

// distrust is how many times its leakage is added to both a cell's power and
// its expectation, so that cells near the leakage count for little.
const distrust = 10

// systems keeps the largest part of a fit's memory for the next.
var systems = sync.Pool{New: func() any { return new(bordered) }}

// newFit fits the cells, whose bins lie df hertz apart.
func newFit(c *cells, df float64) *fit {
	windows, stripes := len(c.power), len(c.stripes)
	f := &fit{cells: c, unit: c.stripes[stripes/2].centre, geology: c.likelyGeology()}
	f.lossPerSec = 2 * math.Pi * df * f.unit
	f.x = make([]float64, f.tilt()+1)
	for _, s := range c.stripes {
		f.frequency = append(f.frequency, s.centre/f.unit-1)
	}
	for j, t := range c.times {
		f.elapsed = append(f.elapsed, (t-c.times[0])/(c.times[windows-1]-c.times[0])-0.5)
		for k, leak := range c.leak[j] {
			c.power[j][k] += distrust * leak
		}
	}
	f.signal, f.noise = matrix(windows, stripes), matrix(windows, stripes)
	f.misfit, f.looks = matrix(windows, stripes), matrix(windows, stripes)
	f.start()
	f.climb()
	return f
}

// climb takes damped scoring steps until they gain nothing worth having.
func (f *fit) climb() {
	var (
		mostSteps = 30
		enough    = 0.3
	)
	const mostHalvings, fewestSteps = 5, 4
	step, from := make([]float64, len(f.x)), slices.Clone(f.x)
	f.expect()
	for n := range mostSteps {
		f.weigh()
		f.priors.update(f, n)
		before := f.cost()
		if f.linearise(); !f.system.factor() {
			f.freedom = 0
			return
		}
		f.system.solve(step)
		copy(from, f.x)
		gain := 0.0
		for range mostHalvings {
			for i := range f.x {
				f.x[i] = from[i] + step[i]
			}
			f.expect()
			if gain = before - f.cost(); gain > 0 {
				break
			}
			scaleBy(step, 0.5)
		}
		if gain < enough && n >= fewestSteps {
			break
		}
	}
}

// expect works out each cell's expected signal and noise, and its misfit.
func (f *fit) expect() {
	source, shape := f.x[f.source(0):], f.x[f.noiseShape(0):]
	for j, power := range f.power {
		level, noiseLevel, loss := f.x[f.level(j)], f.x[f.noiseLevel(j)], f.x[f.loss(j)]
		tilt := f.x[f.tilt()] * f.elapsed[j]
		for k, x := range f.frequency {
			f.signal[j][k] = math.Exp(level + source[k] - x*loss)
			f.noise[j][k] = math.Exp(noiseLevel + shape[k] - x*tilt)
			ratio := power[k] / f.expected(j, k)
			f.misfit[j][k] = ratio - math.Log(ratio)
		}
	}
}

func (f *fit) expected(j, k int) float64 {
	return f.signal[j][k] + f.noise[j][k] + (distrust+1)*f.leak[j][k]
}

// share is the part of a cell's expected power that is signal.
func (f *fit) share(j, k int) float64 { return f.signal[j][k] / f.expected(j, k) }

// cost is the negative logarithm of the likelihood times the priors.
func (f *fit) cost() float64 {
	sum := f.priors.cost(f.x)
	for j, looks := range f.looks {
		sum += dot(looks, f.misfit[j])
	}
	return sum
}

// variance is the relative variance of a bin's mean power. Noise averages out
// over the traces, and the signal only as far as their geology differs.
func (f *fit) variance(j int, share float64) float64 {
	own := 1 / f.traces[j]
	return (own + share*share*max(0, f.geology-own)) / f.pieces[j]
}

// weigh measures the geology's variance, and from it each cell's looks.
//
// It compares the ratios r of found to expected power in two windows that do
// not overlap. (r1 - r2) / (r1 + r2) is free of any error in the source, is
// bounded, and has the variance v / (2 + v) when each ratio has the variance v.
func (f *fit) weigh() {
	apart := min(2, len(f.power)-1)
	var excess, slope, total, squares float64
	for j := apart; j < len(f.power); j++ {
		i := j - apart
		for k, s := range f.stripes {
			r1, r2 := f.power[i][k]/f.expected(i, k), f.power[j][k]/f.expected(j, k)
			p1, p2 := f.share(i, k), f.share(j, k)
			v := s.scatter() * (f.variance(i, p1) + f.variance(j, p2)) / 2
			w := square(p1 * p2)
			u := w / (v / (2 + v))
			excess += u*square((r1-r2)/(r1+r2)) - w*f.unfitted()
			slope += u * s.scatter() * (p1*p1/f.pieces[i] + p2*p2/f.pieces[j]) / square(2+v)
			total, squares = total+w*math.Sqrt(s.width), squares+w*w
		}
	}
	f.freedom = max(1, total*total/(squares+1e-300)/binsPerLook-2*float64(len(f.power)-apart))
	f.priors.stripes = total * total / (squares + 1e-300) / float64(len(f.power)-apart)
	least := 1 / slices.Max(f.traces)
	trust := 2.0
	if f.likelyGeology() <= least || least == 1 {
		trust = 30
	}
	measured := max(0, min(8*f.geology, f.geology+excess/(slope+1e-300)))
	f.geology = max(least, min(2, (f.freedom*measured+trust*f.likelyGeology())/(f.freedom+trust)))
	f.freedom += trust
	perLook := binsPerLook
	if len(f.power) > 2 {
		perLook *= 1 + 2*secondBin
	}
	for j, looks := range f.looks {
		for k, s := range f.stripes {
			looks[k] = s.width / (perLook * f.variance(j, f.share(j, k)))
		}
	}
}

// unfitted is the part of a window's scatter that its level and loss leave.
func (f *fit) unfitted() float64 {
	if f.priors.stripes == 0 {
		return 1
	}
	return max(0.5, 1-2*binsPerLook/f.priors.stripes)
}

// linearise fills the system with Fisher's information and the score.
func (f *fit) linearise() {
	m, n := &f.system, len(f.stripes)
	m.resize(f.source(0), 2*n+1)
	tilt, score := 2*n, 2*n+1
	for j, power := range f.power {
		level, noiseLevel, loss := m.row(f.level(j)), m.row(f.noiseLevel(j)), m.row(f.loss(j))
		var aa, ab, al, bb, bl, ll float64
		for k, x := range f.frequency {
			inverse := 1 / f.expected(j, k)
			ratio, p, q := power[k]*inverse, f.signal[j][k]*inverse, f.noise[j][k]*inverse
			// Far above its expectation, a cell's likelihood curves more than Fisher says.
			w, r := f.looks[j][k]*max(1, ratio/3), f.looks[j][k]*(ratio-1)
			pp, pq, qq, t := w*p*p, w*p*q, w*q*q, -x*f.elapsed[j]
			aa, ab, al, bb, bl, ll = aa+pp, ab+pq, al-x*pp, bb+qq, bl-x*pq, ll+x*x*pp
			level[k], noiseLevel[k], loss[k] = pp, pq, -x*pp
			level[n+k], noiseLevel[n+k], loss[n+k] = pq, qq, -x*pq
			level[tilt] += t * pq
			noiseLevel[tilt] += t * qq
			loss[tilt] -= x * t * pq
			level[score] += r * p
			noiseLevel[score] += r * q
			loss[score] -= x * r * p
			source, shape, last := m.row(f.source(k)), m.row(f.noiseShape(k)), m.row(f.tilt())
			source[k] += pp
			source[n+k] += pq
			source[tilt] += t * pq
			source[score] += r * p
			shape[n+k] += qq
			shape[tilt] += t * qq
			shape[score] += r * q
			last[tilt] += t * t * qq
			last[score] += t * r * q
		}
		a, b, l := f.level(j), f.noiseLevel(j), f.loss(j)
		*m.at(a, a), *m.at(a, b), *m.at(a, l), *m.at(b, b), *m.at(b, l), *m.at(l, l) = aa, ab, al, bb, bl, ll
	}
	f.priors.measure(f)
	f.priors.addTo(m, f.x)
	// Damping, which also fixes what the levels and the spectra could trade freely.
	for i := range f.x {
		*m.at(i, i) += 0.03
	}
}

// interval returns 1/Q between two of the live windows, and its standard deviation.
func (f *fit) interval(upper, lower int) (invQ, sd float64) {
	perLoss := 1 / (f.lossPerSec * (f.times[lower] - f.times[upper]))
	// Student's t, to first order, for a variance that was itself measured.
	student := 1 + 1.2/f.freedom
	i, j := f.loss(upper), f.loss(lower)
	return (f.x[j] - f.x[i]) * perLoss, student * math.Sqrt(f.system.variance(i, j)) * perLoss
}
