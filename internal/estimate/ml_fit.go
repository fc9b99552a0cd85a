package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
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
	x          []float64 // the unknowns, at the indices that the methods below give
	frequency  []float64 // of each stripe, in units
	unit       float64   // bins in a unit of frequency; a loss of one is a factor e across it
	lossPerSec float64   // the loss that one second of t* makes
	elapsed    []float64 // each window's time, from 0 at the first to 1 at the last

	signal, noise [][]float64 // their shares of the expected power
	ratio         [][]float64 // of found to expected power
	misfit        [][]float64 // the negative log likelihood of one look
	looks         [][]float64 // how many independent looks each cell is worth

	// geology is the relative variance of the signal's mean power in a bin: 1
	// if the traces share their reflectivity, and 1/N if N traces do not.
	geology float64
	freedom float64 // the degrees of freedom with which that is known
	breadth float64 // how many stripes of a window hold signal

	priors priors
	system *bordered // on loan while the fit is made
	sd     []float64 // of 1/Q from each window to the next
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

func newFit(c *cells, df float64) *fit {
	// Levels are those at a low frequency, where attenuation hardly moves them.
	const levelAt = 0.2
	windows, stripes := len(c.power), len(c.stripes)
	f := &fit{cells: c, unit: c.stripes[stripes/2].centre, geology: c.likelyGeology()}
	f.lossPerSec = 2 * math.Pi * df * f.unit
	f.x, f.frequency, f.elapsed = make([]float64, f.tilt()+1), make([]float64, stripes), make([]float64, windows)
	for k, s := range c.stripes {
		f.frequency[k] = s.centre/f.unit - levelAt
	}
	for j, t := range c.times {
		f.elapsed[j] = (t - c.times[0]) / (c.times[windows-1] - c.times[0])
	}
	for _, m := range []*[][]float64{&f.signal, &f.noise, &f.ratio, &f.misfit, &f.looks} {
		*m = matrix(windows, stripes)
	}
	return f
}

// climb takes Fisher's scoring steps until they gain nothing worth having. It
// reports whether the system could be solved.
func (f *fit) climb() bool {
	const (
		fewestSteps, mostSteps = 5, 30 // the weights and priors take a few to settle
		mostHalvings           = 5
		enough                 = 0.5 // of log likelihood
	)
	step, from := make([]float64, len(f.x)), slices.Clone(f.x)
	f.expect()
	for n, gain := 0, 0.0; n < fewestSteps || gain > enough && n < mostSteps; n++ {
		f.weigh()
		f.priors.update(f, n)
		before := f.cost()
		if f.linearise(); !f.system.factor() {
			return false
		}
		f.system.solve(step)
		copy(from, f.x)
		for range mostHalvings {
			floats.AddTo(f.x, from, step)
			f.expect()
			if gain = before - f.cost(); gain > 0 {
				break
			}
			floats.Scale(0.5, step)
		}
	}
	return true
}

// expect compares each cell with what the unknowns predict.
func (f *fit) expect() {
	n := len(f.stripes)
	source, shape := f.x[f.source(0):][:n], f.x[f.noiseShape(0):][:n]
	for j, power := range f.power {
		level, noiseLevel, loss := f.x[f.level(j)], f.x[f.noiseLevel(j)], f.x[f.loss(j)]
		tilt := f.x[f.tilt()] * f.elapsed[j]
		signal, noise, leak, ratio, misfit := f.signal[j][:n], f.noise[j][:n], f.leak[j][:n], f.ratio[j][:n], f.misfit[j][:n]
		for k, x := range f.frequency[:n] {
			signal[k], noise[k] = level+source[k]-x*loss, noiseLevel+shape[k]-x*tilt
		}
		exps(signal[:padded(n)])
		exps(noise[:padded(n)])
		for k, found := range power[:n] {
			inverse := 1 / (signal[k] + noise[k] + (distrust+1)*leak[k])
			signal[k], noise[k], ratio[k] = signal[k]*inverse, noise[k]*inverse, found*inverse
		}
		copy(misfit, ratio)
		logs(misfit[:padded(n)])
		floats.SubTo(misfit, ratio, misfit)
	}
}

// cost is the negative logarithm of the likelihood times the priors, at fixed weights.
func (f *fit) cost() float64 {
	sum := f.priors.cost(f.x)
	for j, looks := range f.looks {
		sum += dot(looks, f.misfit[j])
	}
	return sum
}

// surprise is the negative logarithm of the evidence for the peak that the fit has
// reached, by Laplace's approximation. It counts the weights, so fits can be compared.
func (f *fit) surprise() float64 {
	sum, logLooks := f.cost(), make([]float64, len(f.stripes))
	for _, looks := range f.looks {
		copy(logLooks, looks)
		logs(logLooks)
		for k, s := range f.stripes {
			sum -= looks[k] + s.width/binsPerLook*logLooks[k]/2
		}
	}
	for i := range f.x {
		sum -= math.Log(*f.system.at(i, i))
	}
	for _, p := range f.priors.all {
		sum -= math.Log(p.precision) / 2
	}
	return sum
}

// linearise fills the system with Fisher's information and the score.
func (f *fit) linearise() {
	m, n := f.system, len(f.stripes)
	m.resize(f.source(0), 2*n+1)
	// A stripe's sums over the windows. In a name, p is the signal's share, q the
	// noise's, t what the tilt multiplies, x frequency and r the residual.
	type stripeSums struct{ pp, pq, qq, tpq, tqq, rp, rq float64 }
	sums := make([]stripeSums, n)
	tilt, score := 2*n, 2*n+1
	for j, elapsed := range f.elapsed {
		level, noiseLevel, loss := m.row(f.level(j)), m.row(f.noiseLevel(j)), m.row(f.loss(j))
		signal, noise, ratio, looks := f.signal[j][:n], f.noise[j][:n], f.ratio[j][:n], f.looks[j][:n]
		var pp, pq, qq, xpp, xpq, xqq, xxpp, xxpq, xxqq, rp, rq, xrp, xrq float64
		for k, x := range f.frequency[:n] {
			p, q, w, r := signal[k], noise[k], looks[k], looks[k]*(ratio[k]-1)
			if ratio[k] > 3 { // so far above its expectation, the likelihood curves more than Fisher says
				w *= ratio[k] / 3
			}
			a, b, c, s := w*p*p, w*p*q, w*q*q, &sums[k]
			xa, xb, xc := x*a, x*b, x*c
			level[k], noiseLevel[k], loss[k] = a, b, -xa
			level[n+k], noiseLevel[n+k], loss[n+k] = b, c, -xb
			pp, pq, qq, xpp, xpq, xqq = pp+a, pq+b, qq+c, xpp+xa, xpq+xb, xqq+xc
			xxpp, xxpq, xxqq = xxpp+x*xa, xxpq+x*xb, xxqq+x*xc
			p, q = r*p, r*q
			rp, rq, xrp, xrq = rp+p, rq+q, xrp+x*p, xrq+x*q
			s.pp, s.pq, s.qq, s.tpq, s.tqq, s.rp, s.rq = s.pp+a, s.pq+b, s.qq+c, s.tpq-elapsed*xb, s.tqq-elapsed*xc, s.rp+p, s.rq+q
		}
		a, b, l := f.level(j), f.noiseLevel(j), f.loss(j)
		*m.at(a, a), *m.at(a, b), *m.at(a, l), *m.at(b, b), *m.at(b, l), *m.at(l, l) = pp, pq, -xpp, qq, -xpq, xxpp
		level[tilt], noiseLevel[tilt], loss[tilt] = -elapsed*xpq, -elapsed*xqq, elapsed*xxpq
		level[score], noiseLevel[score], loss[score] = rp, rq, -xrp
		m.row(f.tilt())[tilt] += elapsed * elapsed * xxqq
		m.row(f.tilt())[score] -= elapsed * xrq
	}
	f.priors.certainty = f.priors.certainty[:0]
	for k, s := range sums {
		source, shape := m.row(f.source(k)), m.row(f.noiseShape(k))
		source[k], source[n+k], source[tilt], source[score] = s.pp, s.pq, s.tpq, s.rp
		shape[n+k], shape[tilt], shape[score] = s.qq, s.tqq, s.rq
		f.priors.certainty = append(f.priors.certainty, s.qq-s.pq*s.pq/(s.pp+1))
	}
	f.priors.addTo(m, f.x)
	// The damping also fixes what the levels and the spectra could trade freely.
	const damping = 0.03
	for i := range f.x {
		*m.at(i, i) += damping
	}
}

// perLoss is the 1/Q that a unit of loss makes between live window j and the next.
func (f *fit) perLoss(j int) float64 { return 1 / (f.lossPerSec * (f.times[j+1] - f.times[j])) }

// invQ is 1/Q between live window j and the next.
func (f *fit) invQ(j int) float64 { return (f.x[f.loss(j+1)] - f.x[f.loss(j)]) * f.perLoss(j) }

// measureErrors takes each interval's error from the curvature at the peak.
func (f *fit) measureErrors() {
	student := 1 + 1.2/f.freedom // his t, to first order, since the variance was itself measured
	f.sd = make([]float64, len(f.times)-1)
	work := make([]float64, f.system.banded+f.system.stride)
	for j := range f.sd {
		f.sd[j] = student * math.Sqrt(f.system.variance(f.loss(j), f.loss(j+1), work)) * f.perLoss(j)
	}
}
