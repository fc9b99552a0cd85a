package synthetic

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
)

// A Seed fixes every random number of a model. Each trace number has its own
// numbers, which do not depend on the order in which traces are made.
type Seed uint64

// A purpose keeps apart the random numbers that one trace needs for different things.
type purpose uint64

const (
	forCaller purpose = iota
	forReflectivity
	forNoise
	forBeds
	forBedChanges
)

func (s Seed) stream(p purpose, i, j int) *rand.Rand {
	var key [32]byte
	for k, word := range []uint64{uint64(s), uint64(p), uint64(i), uint64(j)} {
		binary.LittleEndian.PutUint64(key[8*k:], word)
	}
	return rand.New(rand.NewChaCha8(key))
}

// Rand returns a generator for whatever else a model draws for one trace.
func (s Seed) Rand(trace int) *rand.Rand { return s.stream(forCaller, trace, 0) }

// Reflectivity returns ns white coefficients with an rms value of 1. They follow
// Laplace's distribution, whose tails are heavy like those of well logs.
func (s Seed) Reflectivity(trace, ns int) []float32 {
	rng := s.stream(forReflectivity, trace, 0)
	series := make([]float32, ns)
	for i := range series {
		series[i] = float32((rng.ExpFloat64() - rng.ExpFloat64()) / math.Sqrt2)
	}
	return series
}

// AddNoise adds white Gaussian noise with the given rms value to data. For a ratio
// of signal to noise, give RMS(data) / ratio.
func (s Seed) AddNoise(trace int, data []float32, rms float64) {
	rng := s.stream(forNoise, trace, 0)
	for i := range data {
		data[i] += float32(rms * rng.NormFloat64())
	}
}

// RMS is the root mean square of data.
func RMS(data []float32) float64 {
	sum := 0.0
	for _, v := range data {
		sum += float64(v) * float64(v)
	}
	return math.Sqrt(sum / float64(max(len(data), 1)))
}
