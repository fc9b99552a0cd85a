package attribute

import (
	"math"

	"suq/internal/dsp"
)

// gaborReach is where a wavelet is cut, in standard deviations. The step there
// leaks less than -60 dB.
const gaborReach = 3.5

// A Band is one Gabor-Morlet wavelet, exp(-2 pi i Freq t - t^2 / (2 Sigma^2)):
// Walls and Taner's eq. 2. Its spectrum is a Gaussian with a standard deviation of
// 1 / (2 pi Sigma) Hz.
type Band struct {
	Freq  float64 // Hz
	Sigma float64 // s
}

// Bands returns n >= 2 bands of one length, equally spaced from fmin to fmax.
func Bands(fmin, fmax float64, n int, sigma float64) []Band {
	bands := make([]Band, n)
	for i := range bands {
		bands[i] = Band{fmin + (fmax-fmin)*float64(i)/float64(n-1), sigma}
	}
	return bands
}

// Gabor splits traces into Gabor-Morlet bands. It keeps work space, so each
// goroutine needs its own. It is quickest with a multiple of 16 bands.
type Gabor struct {
	Bands []Band
	Step  int // samples from one frame to the next; frame j is centred on sample j Step

	reach    int       // samples on each side of a frame's centre
	wavelets []float32 // for each sample, each band's real and imaginary part
	padded   []float32
	parts    []float32
}

// NewGabor prepares for traces sampled every dt seconds. Amplitudes change little
// within one Sigma, so a step that long loses nothing.
func NewGabor(bands []Band, dt float64, step int) *Gabor {
	g := &Gabor{Bands: bands, Step: step, parts: make([]float32, dsp.RoundUp(2*len(bands), 8))}
	for _, b := range bands {
		g.reach = max(g.reach, int(math.Ceil(gaborReach*b.Sigma/dt)))
	}
	g.wavelets = make([]float32, (2*g.reach+1)*len(g.parts))
	for k, b := range bands {
		at := func(i int) (window, sin, cos float64) {
			t := float64(i-g.reach) * dt
			sin, cos = math.Sincos(2 * math.Pi * b.Freq * t)
			if x := t / b.Sigma; math.Abs(x) < 2*gaborReach {
				window = math.Exp(-x * x / 2)
			}
			return window, sin, cos
		}
		var area, mean float64
		for i := range 2*g.reach + 1 {
			window, _, cos := at(i)
			area, mean = area+window, mean+window*cos
		}
		// Without its mean, the wavelet is blind to a bias in the trace.
		for i := range 2*g.reach + 1 {
			window, sin, cos := at(i)
			row := g.wavelets[i*len(g.parts):]
			row[2*k], row[2*k+1] = float32(2*window*(cos-mean/area)/area), float32(2*window*sin/area)
		}
	}
	return g
}

// Frames is the number of frames in a trace of ns samples.
func (g *Gabor) Frames(ns int) int { return (ns + g.Step - 1) / g.Step }

// Amplitudes returns a(f, t) of eq. 3, frame after frame: band k of frame j is at
// j len(Bands) + k. Times scale, a sinusoid at a band's frequency gives its
// amplitude. The scale is kept apart so that no square overflows; it is zero for
// a trace of zeros.
func (g *Gabor) Amplitudes(dst, trace []float32) (a []float32, scale float64) {
	g.padded, scale = normalised(g.padded, trace, g.reach, g.reach)
	n := len(g.Bands)
	dst = dsp.Resize(dst, g.Frames(len(trace))*n)
	for j := range g.Frames(len(trace)) {
		mix(g.parts, g.wavelets, len(g.parts), g.padded[j*g.Step:][:2*g.reach+1])
		frame, parts := dst[j*n:][:n], g.parts[:2*n]
		for k := range frame {
			re, im := parts[2*k], parts[2*k+1]
			frame[k] = float32(math.Sqrt(float64(re*re + im*im)))
		}
	}
	return dst, scale
}
