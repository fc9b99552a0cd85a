package dsp

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"
)

// Slepian returns the first count (at most n) discrete prolate spheroidal sequences
// of n samples, each of unit energy. They keep the most energy within nw / n cycles
// a sample of zero frequency; the first 2 nw - 1 leak little.
//
// They are eigenvectors of a tridiagonal matrix (Slepian, "Prolate spheroidal wave
// functions, Fourier analysis, and uncertainty V: the discrete case").
func Slepian(n int, nw float64, count int) [][]float64 {
	diagonal, beside := make([]float64, n), make([]float64, n)
	for i := range n {
		middle := float64(n-1)/2 - float64(i)
		diagonal[i] = middle * middle * math.Cos(2*math.Pi*nw/float64(n))
		beside[i] = float64(i+1) * float64(n-1-i) / 2
	}
	values := Convert([]float64(nil), diagonal)
	gonum.Implementation{}.Dsterf(n, values, Convert([]float64(nil), beside))
	tapers := make([][]float64, min(count, n))
	for k := range tapers {
		tapers[k] = eigenvector(diagonal, beside, values[n-1-k])
	}
	return tapers
}

// eigenvector finds, by inverse iteration, the unit eigenvector of a symmetric
// tridiagonal matrix for a known eigenvalue. It needs memory in proportion to n,
// where LAPACK's Dsteqr needs n squared.
func eigenvector(diagonal, beside []float64, value float64) []float64 {
	const (
		nudge      = 1e-10 // keeps the shifted matrix from being exactly singular
		iterations = 4
	)
	n := len(diagonal)
	vector := make([]float64, n)
	for i := range vector {
		vector[i] = float64(n - i) // neither even nor odd
	}
	below, shifted, above := make([]float64, n), make([]float64, n), make([]float64, n)
	for range iterations {
		copy(below, beside)
		copy(above, beside)
		copy(shifted, diagonal)
		floats.AddConst(-value-nudge*(1+math.Abs(value)), shifted)
		gonum.Implementation{}.Dgtsv(n, 1, below, shifted, above, vector, 1)
		floats.Scale(1/floats.Norm(vector, 2), vector)
	}
	return vector
}
