package imaging

import (
	"cmp"
	"math"
	"math/cmplx"

	"suq/internal/attenuation"
	"suq/internal/dsp"
)

// compensate puts in row the shaped trace after inverse Q filtering for one constant
// Q: Wang's eq. 7, stabilised.
func (w *preparer) compensate(row []float32, b *bank, invQ float64, o *Options) {
	if invQ == 0 {
		copy(row, w.shaped)
		return
	}
	stabiliser, n := float64(attenuation.NewStabiliser(o.Gain)), float64(w.fft.Len())
	w.tstar = dsp.Resize(w.tstar, len(row))
	clear(w.tstar)
	for k, z := range w.spectrum {
		f := float64(k) / (n * b.dt)
		phase := -invQ * attenuation.Dispersion(f, cmp.Or(o.FRef, 0.5/b.dt))
		z *= cmplx.Rect(2/n, phase*b.t0)
		turn := cmplx.Rect(1, (2*math.Pi*f+phase)*b.dt)
		loss, decay := math.Exp(-math.Pi*f*invQ*b.t0), math.Exp(-math.Pi*f*invQ*b.dt)
		for i := range w.tstar {
			gain := 1.0
			if o.Gain > 0 {
				gain = (loss + stabiliser) / (loss*loss + stabiliser)
			}
			w.tstar[i] += gain * real(z)
			z, loss = z*turn, max(loss*decay, 1e-30)
		}
	}
	dsp.Convert(row, w.tstar)
}
