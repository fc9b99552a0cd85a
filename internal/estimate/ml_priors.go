package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// penalty is a Gaussian prior of mean zero on a weighted sum of up to three unknowns.
type penalty struct {
	index     [3]int // ascending
	weight    [3]float64
	precision float64
}

func (p penalty) value(x []float64) float64 {
	return p.weight[0]*x[p.index[0]] + p.weight[1]*x[p.index[1]] + p.weight[2]*x[p.index[2]]
}

// change is the penalty on the step from unknown i to unknown j.
func change(i, j int, sd float64) penalty {
	return penalty{[3]int{i, j, j}, [3]float64{-1, 1, 0}, 1 / (sd * sd)}
}

// bend is the penalty on the change of slope at the middle of three unknowns,
// which lie before and after apart.
func bend(i, j, k int, before, after, sd float64) penalty {
	return penalty{[3]int{i, j, k}, [3]float64{1 / before, -1/before - 1/after, 1 / after}, 1 / (sd * sd)}
}

// priors say what is likely where the data are silent. They are Gaussian, and are
// set afresh before each step from where the fit stands.
type priors struct {
	all []penalty

	roughness float64   // variance of the noise spectrum's steps, in nepers squared
	certainty []float64 // the data's information on the noise in each stripe, the source being unknown
}

// heavyTailed gives a penalty the precision with which Student's t of a scale
// pulls on its present value, which lets a few large values through.
func (p penalty) heavyTailed(x []float64, scale, freedom float64) penalty {
	p.precision = (freedom + 1) / (freedom*scale*scale + square(p.value(x)))
	return p
}

func (p *priors) update(f *fit, step int) {
	p.all = slices.Grow(p.all[:0], len(f.x))
	p.onLevels(f)
	p.onQ(f, step)
	p.onSource(f, step)
	p.onNoise(f, step)
}

// onLevels keeps the levels, in nepers, from running away in windows that do not show them.
func (p *priors) onLevels(f *fit) {
	const signal = 3
	last := len(f.power) - 1
	noise := math.Sqrt(0.2 + 8/float64(last)) // a few windows lie farther apart than many
	for j := 1; j <= last; j++ {
		p.all = append(p.all, change(f.noiseLevel(j-1), f.noiseLevel(j), noise), change(f.level(j-1), f.level(j), signal))
	}
}

// onQ expects 1/Q to change little from one interval to the next, but for a few
// boundaries. It says nothing of its size or sign.
func (p *priors) onQ(f *fit, step int) {
	const least, share, freedom = 0.001, 0.35, 3 // the scale is least plus a share of the upper half's 1/Q
	middle := (len(f.power)-1)/2 + 1
	scale := least + share*math.Abs(f.x[f.loss(middle)]-f.x[f.loss(0)])/(f.lossPerSec*(f.times[middle]-f.times[0]))
	for j := 1; j < len(f.power)-1; j++ {
		b := bend(f.loss(j-1), f.loss(j), f.loss(j+1), 1/f.perLoss(j-1), 1/f.perLoss(j), 2*scale)
		if step >= 2 { // until then, a jump is more likely the start's error
			b = b.heavyTailed(f.x, scale, freedom)
		}
		p.all = append(p.all, b)
	}
}

// onSource expects the source's log spectrum to be smooth, but for a few corners,
// and to bend more readily at low frequencies. Once it has sunk towards the noise it
// may hardly turn up again, or it would rise to explain whatever is odd up there.
func (p *priors) onSource(f *fit, step int) {
	const scale, freedom, upturn = 0.2, 2, 0.05
	faded := f.fade()
	for k := 1; k < len(f.stripes)-1; k++ {
		a, s, c := f.stripes[k-1], f.stripes[k], f.stripes[k+1]
		local := min(s.centre/stripesPerFold, 1) * s.width
		b := bend(f.source(k-1), f.source(k), f.source(k+1), (s.centre-a.centre)/local, (c.centre-s.centre)/local, 2*scale)
		if step >= 1 {
			b = b.heavyTailed(f.x, scale, freedom)
		}
		if k >= faded && b.value(f.x) > 0 {
			b.precision = 1 / square(upturn)
		}
		p.all = append(p.all, b)
	}
}

// fade is the stripe, above the best, at which noise starts to matter in the shallow windows.
func (f *fit) fade() int {
	const clearShare = 0.7
	best := make([]float64, len(f.stripes))
	n := max(1, len(f.signal)/4)
	for _, shares := range f.signal[:n] {
		floats.AddScaled(best, 1/float64(n), shares)
	}
	k := floats.MaxIdx(best)
	for k < len(best) && best[k] > clearShare {
		k++
	}
	return k
}

// onNoise carries the noise's spectrum on, level, under the signal. It is a random
// walk, as rough as it is where it can be seen, so white noise is known everywhere.
func (p *priors) onNoise(f *fit, step int) {
	const (
		firstRoughness, leastRoughness = 0.03, 1e-3
		likelyTilt                     = 2e-4 // as 1/Q, but with Cauchy's tails
	)
	if shape := f.x[f.noiseShape(0):]; step == 0 {
		p.roughness = firstRoughness
	} else {
		squares, freedom := 0.0, 1.0
		for k := 1; k < len(f.stripes); k++ {
			h := max(0, min(p.certainty[k-1], p.certainty[k]))
			squares += square(shape[k] - shape[k-1])
			freedom += math.Sqrt(h / (h + 4/p.roughness))
		}
		p.roughness = max(leastRoughness, squares/freedom)
	}
	for k := 1; k < len(f.stripes); k++ {
		p.all = append(p.all, change(f.noiseShape(k-1), f.noiseShape(k), math.Sqrt(p.roughness)))
	}
	tilt := penalty{index: [3]int{f.tilt(), f.tilt(), f.tilt()}, weight: [3]float64{1}}
	p.all = append(p.all, tilt.heavyTailed(f.x, likelyTilt*f.lossPerSec*(f.times[len(f.times)-1]-f.times[0]), 1))
}

func (p *priors) cost(x []float64) float64 {
	var sum float64
	for i := range p.all {
		sum += p.all[i].precision * square(p.all[i].value(x)) / 2
	}
	return sum
}

func (p *priors) addTo(m *bordered, x []float64) {
	for n := range p.all {
		q := &p.all[n]
		value := q.value(x)
		for a, i := range q.index {
			pull := q.precision * q.weight[a]
			*m.rhs(i) -= pull * value
			for b := a; b < len(q.index); b++ {
				*m.at(i, q.index[b]) += pull * q.weight[b]
			}
		}
	}
}
