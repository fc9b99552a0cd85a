package estimate

import "math"

// penalty is a Gaussian prior of mean zero on a weighted sum of up to three unknowns.
type penalty struct {
	index     [3]int // ascending
	weight    [3]float64
	precision float64
}

func (p *penalty) value(x []float64) float64 {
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

// priors say what is likely where the data are silent.
type priors struct {
	all []penalty

	stripes   float64
	roughness float64   // variance of the noise spectrum's steps, in nepers squared
	certainty []float64 // the data's information on the noise in each stripe
}

// heavyTailed is the standard deviation of the Gaussian that pulls on a value
// as Student's t of that scale does, which lets a few large values through.
func heavyTailed(value, scale, freedom float64) float64 {
	return math.Sqrt((freedom*scale*scale + value*value) / (freedom + 1))
}

func (p *priors) update(f *fit, step int) {
	p.all = p.all[:0]
	last := len(f.power) - 1
	for j := 1; j <= last; j++ {
		p.all = append(p.all, change(f.noiseLevel(j-1), f.noiseLevel(j), math.Sqrt(1+8/float64(last))),
			change(f.level(j-1), f.level(j), 10))
	}
	scale := 0.001 + 0.25*math.Abs(f.x[f.loss(last/2+1)]-f.x[f.loss(0)])/(f.lossPerSec*(f.times[last/2+1]-f.times[0]))
	for j := 1; j < last; j++ {
		b := bend(f.loss(j-1), f.loss(j), f.loss(j+1), f.lossPerSec*(f.times[j]-f.times[j-1]), f.lossPerSec*(f.times[j+1]-f.times[j]), 2*scale)
		if step >= 2 {
			b.precision = 1 / square(heavyTailed(b.value(f.x), scale, 3))
		}
		p.all = append(p.all, b)
	}
	p.all = append(p.all, penalty{[3]int{f.tilt(), f.tilt(), f.tilt()}, [3]float64{1}, 1 / square(heavyTailed(f.x[f.tilt()], 0.0002*f.lossPerSec*(f.times[last]-f.times[0]), 1))})

	for k := 1; k < len(f.stripes)-1; k++ {
		a, s, c := f.stripes[k-1], f.stripes[k], f.stripes[k+1]
		local := min(s.centre/stripesPerFold, 1) * s.width
		b := bend(f.source(k-1), f.source(k), f.source(k+1), (s.centre-a.centre)/local, (c.centre-s.centre)/local, 1)
		if step >= 1 {
			b.precision = 1 / square(heavyTailed(b.value(f.x), 0.2, 2))
		} else {
			b.precision = 1 / square(2*0.2)
		}
		p.all = append(p.all, b)
	}

	shape := f.x[f.noiseShape(0):]
	if step == 0 {
		p.roughness = 0.03
	} else {
		var squares, freedom float64
		for k := 1; k < len(f.stripes); k++ {
			h := min(p.certainty[k-1], p.certainty[k])
			squares += square(shape[k] - shape[k-1])
			freedom += math.Sqrt(h / (h + 4/p.roughness))
		}
		p.roughness = max(1e-3, squares/(freedom+1))
	}
	for k := 1; k < len(f.stripes); k++ {
		p.all = append(p.all, change(f.noiseShape(k-1), f.noiseShape(k), math.Sqrt(p.roughness)))
	}
}

// measure notes what the data alone say about the noise, the source being unknown.
func (p *priors) measure(f *fit) {
	p.certainty = p.certainty[:0]
	for k := range f.stripes {
		s, n := f.source(k), f.noiseShape(k)
		p.certainty = append(p.certainty, *f.system.at(n, n)-square(*f.system.at(s, n))/(*f.system.at(s, s)+1))
	}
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
