package pulse

import (
	"math"
	"math/cmplx"

	"suq/internal/dsp"
)

// normal holds the sums of one arrival's normal equations against a fixed source.
// The scale acts on amplitude alone and the delay on phase alone, so both drop out
// in closed form.
type normal struct {
	w, f, ff, fd, dd      float64 // the model's power times 1, frequency and dispersion
	gain, tilt, lag, bend float64 // the residual along 1 and f in amplitude, and along f and dispersion in phase
}

func (fit *Fit) normal(j int) (n normal) {
	for k, weight := range fit.weight {
		if weight *= fit.trust[j]; weight == 0 {
			continue
		}
		model, f, d := fit.path[j][k]*fit.source[k], fit.f[k], fit.dispersion[k]
		w, e := weight*dsp.Abs2(model), scaled((fit.data[j][k]-model)*cmplx.Conj(model), weight)
		n.w, n.f, n.ff, n.fd, n.dd = n.w+w, n.f+w*f, n.ff+w*f*f, n.fd+w*f*d, n.dd+w*d*d
		n.gain, n.tilt, n.lag, n.bend = n.gain+real(e), n.tilt+f*real(e), n.lag+f*imag(e), n.bend+d*imag(e)
	}
	return n
}

// information on t* that is left when scale and delay are free. It is NaN for an empty window.
func (n normal) information() float64 {
	return math.Pi*math.Pi*(n.ff-n.f*n.f/n.w) + n.dd - n.fd*n.fd/n.ff
}

// score is how hard the data pull t* upward; over the information, it is the Gauss-Newton step.
func (n normal) score() float64 {
	return n.bend - n.lag*n.fd/n.ff - math.Pi*(n.tilt-n.gain*n.f/n.w)
}

// move adds loss to an arrival's t*, with the scale and delay that go best with it.
// It goes the given share of the way.
func (n normal) move(a *Arrival, loss, share float64) {
	a.TStar += share * loss
	a.Scale *= math.Exp(share * (n.gain + math.Pi*loss*n.f) / n.w)
	a.Delay += share * (loss*n.fd - n.lag) / (2 * math.Pi * n.ff)
}

// step makes one Gauss-Newton step in arrival j's parameters, and returns its size.
func (fit *Fit) step(j int, free bool) float64 {
	const longest = 0.5 // beyond this change of a spectrum, the linearisation fails
	n := fit.normal(j)
	information, loss := n.information(), 0.0
	if !(information > 0) {
		return 0
	}
	if free {
		loss = n.score() / information
	}
	size := math.Sqrt((loss*loss*information + n.gain*n.gain/n.w + n.lag*n.lag/n.ff) / n.w)
	n.move(&fit.Arrivals[j], loss, min(1, longest/size))
	return size
}
