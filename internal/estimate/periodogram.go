package estimate

import (
	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
)

// periodogram averages the Hann-tapered power spectra of pieces of one even length.
type periodogram interface {
	add(piece []float32, scale float64)
	mean(dst []float64) // writes the bins below Nyquist, and starts afresh
	release()
}

type fftPeriodogram struct {
	fft                  *dsp.FFT
	taper, x, power, sum []float64
	count                int
}

func newFFTPeriodogram(n int) *fftPeriodogram {
	return &fftPeriodogram{fft: dsp.Borrow(n), taper: unitTaper(taperShape{n, 1}), sum: make([]float64, n/2)}
}

func (g *fftPeriodogram) add(piece []float32, scale float64) {
	g.x = dsp.Tapered(g.x, piece, g.taper)
	g.power = g.fft.Power(g.power, g.x)
	floats.AddScaled(g.sum, scale*scale, g.power[:len(g.sum)])
	g.count++
}

func (g *fftPeriodogram) mean(dst []float64) {
	floats.ScaleTo(dst, 1/float64(max(1, g.count)), g.sum)
	clear(g.sum)
	g.count = 0
}

func (g *fftPeriodogram) release() { g.fft.Return() }
