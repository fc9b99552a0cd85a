package dsp

import "math"

// Minimise returns the nearest minimum of a smooth function of one variable. It walks
// downhill from start in growing steps, and then closes in by parabolas until the
// answer moves by less than tolerance. It returns NaN if the function keeps falling.
func Minimise(f func(float64) float64, start, step, tolerance float64) float64 {
	const mostSteps, growth = 12, 1.5
	a, b, c := start-step, start, start+step
	fa, fb, fc := f(a), f(b), f(c)
	for steps := 0; !(fb <= fa && fb <= fc); steps++ {
		if steps == mostSteps {
			return math.NaN()
		}
		if step *= growth; fa < fc {
			a, b, c, fa, fb, fc = a-step, a, b, f(a-step), fa, fb
		} else {
			a, b, c, fa, fb, fc = b, c, c+step, fb, fc, f(c+step)
		}
	}
	for range mostSteps {
		left, right := (b-a)*(fc-fb), (c-b)*(fa-fb)
		if left+right == 0 {
			break
		}
		x := b + ((c-b)*right-(b-a)*left)/(2*(left+right))
		if math.Abs(x-b) < tolerance {
			return x
		}
		switch fx := f(x); {
		case fx < fb && x < b:
			b, c, fb, fc = x, b, fx, fb
		case fx < fb:
			a, b, fa, fb = b, x, fb, fx
		case x < b:
			a, fa = x, fx
		default:
			c, fc = x, fx
		}
	}
	return b
}
