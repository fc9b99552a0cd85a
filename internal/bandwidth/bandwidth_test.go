package bandwidth

import (
	"math"
	"math/rand/v2"
	"testing"

	"suq/internal/dsp"
	"suq/internal/testkit"
)

const (
	dt = 0.002
	ns = 1024
)

var whole = Window{0, ns * dt}

// coloured returns a random trace with the given amplitude spectrum.
func coloured(rng *rand.Rand, amplitude func(f float64) float64) []float32 {
	spectrum := make([]complex128, ns/2+1)
	for k := 1; k < ns/2; k++ {
		spectrum[k] = complex(rng.NormFloat64(), rng.NormFloat64()) * complex(amplitude(float64(k)/(ns*dt)), 0)
	}
	return dsp.Convert([]float32(nil), dsp.NewFFT(ns).Inverse(nil, spectrum))
}

// The test signal has a Gaussian spectrum about 80 Hz.
const centre, sd = 80, 20

func gaussian(f float64) float64 { return math.Exp(-(f - centre) * (f - centre) / (2 * sd * sd)) }

// halfWidth is how far from its centre a Gaussian amplitude has fallen by some decibels.
func halfWidth(decibels float64) float64 { return sd * math.Sqrt(2*decibels/20*math.Ln10) }

func TestBandOfAGaussianSpectrum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var s Sample
	for range 100 {
		s.Add(coloured(rng, gaussian), 0, dt)
	}
	spectrum := s.Spectrum(whole)
	if spectrum.Signal != nil {
		t.Error("unrelated traces were taken to tell signal from noise")
	}
	for _, level := range []float64{6, 20} {
		band := spectrum.Band(level)
		testkit.Near(t, "low", band.Low, centre-halfWidth(level), 1.5)
		testkit.Near(t, "high", band.High, centre+halfWidth(level), 1.5)
		testkit.Near(t, "centroid", band.Centroid, centre, 1)
	}
}

// A gain can make noise as strong as signal, but that is no bandwidth.
func TestNoiseIsNotBandwidth(t *testing.T) {
	const noiseDB = 10
	rng := rand.New(rand.NewPCG(3, 4))
	var s Sample
	var beds []float32
	for i := range 400 {
		if i%20 == 0 {
			beds = coloured(rng, gaussian)
		}
		trace := coloured(rng, func(float64) float64 { return math.Pow(10, -noiseDB/20.0) })
		for j := range trace {
			trace[j] += beds[j]
		}
		s.Add(trace, 0, dt)
	}
	band := s.Spectrum(whole).Band(20)
	testkit.Near(t, "low", band.Low, centre-halfWidth(noiseDB), 3)
	testkit.Near(t, "high", band.High, centre+halfWidth(noiseDB), 3)
}

func TestSampleIsBoundedAndScattered(t *testing.T) {
	const traces = 200_000
	var s Sample
	for range traces {
		s.Add([]float32{1}, 0, dt)
	}
	if n := len(s.traces); n > mostTraces || n < mostTraces/4 {
		t.Fatalf("%d traces kept", n)
	}
	mean := 0.0
	for _, kept := range s.traces {
		mean += float64(kept.index) / traces / float64(len(s.traces))
	}
	testkit.Near(t, "mean position", mean, 0.5, 0.1)
}

func TestWindowsAvoidMutes(t *testing.T) {
	trace := make([]float32, 2000)
	for i := 500; i <= 1400; i++ {
		trace[i] = 1
	}
	var s Sample
	s.Add(make([]float32, 2000), 0, dt)
	s.Add(trace, 0, dt)
	windows := s.Windows(3, math.Inf(-1), math.Inf(1))
	if len(windows) != 3 {
		t.Fatalf("windows = %v", windows)
	}
	for i, w := range windows {
		testkit.Near(t, "start", w.T1, 1+0.6*float64(i), 1e-9)
		testkit.Near(t, "end", w.T2, 1.6+0.6*float64(i), 1e-9)
	}
	if band := s.Spectrum(Window{0, 0.8}).Band(20); !math.IsNaN(band.Width()) {
		t.Errorf("the mute has the band %v", band)
	}
}

func TestSteepFoldsAreNotNoise(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	beds := coloured(rng, gaussian)
	var s Sample
	shift := 0
	for i := range 240 {
		shift += []int{2, -2}[i/30%2] // half a cycle at 125 Hz
		trace := coloured(rng, func(float64) float64 { return 0.01 })
		for j := range trace {
			trace[j] += beds[(j+shift)%ns]
		}
		s.Add(trace, 0, dt)
	}
	spectrum := s.Spectrum(whole)
	if spectrum.Signal == nil {
		t.Fatal("the traces were taken to be unrelated")
	}
	testkit.Near(t, "width", spectrum.Band(20).Width(), 2*halfWidth(20), 8)
}
