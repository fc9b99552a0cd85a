//go:build !purego

package estimate

import (
	"math"

	"suq/internal/simd"
)

func subtractRows(dst, rows []float64, stride int, weights []float64, step, count int) {
	if count == 0 {
		return
	}
	_, _ = rows[(count-1)*stride+len(dst)-1], weights[(count-1)*step] // the assembly checks no bounds
	switch simd.Best {
	case simd.AVX512:
		subtractRowsAVX512(dst, rows, stride, weights, step, count)
	case simd.AVX2:
		subtractRowsAVX2(dst, rows, stride, weights, step, count)
	default:
		subtractRowsGo(dst, rows, stride, weights, step, count)
	}
}

func exps(x []float64) { expsGo(vectors(expsAVX2, x)) }
func logs(x []float64) { logsGo(vectors(logsAVX2, x)) }

// vectors runs a kernel on the whole vectors of x, if it can, and returns the rest.
func vectors(kernel func([]float64), x []float64) []float64 {
	if simd.Best < simd.AVX2 || len(x) < 4 {
		return x
	}
	kernel(x[:len(x)&^3])
	return x[len(x)&^3:]
}

// newPeriodogram chooses the quicker way. For short pieces a product with a matrix
// beats the FFT: it fills the vectors, and takes any length.
func newPeriodogram(n int) periodogram {
	const shortest, longest = 8, 320
	if simd.Best < simd.AVX2 || n < shortest || n > longest {
		return newFFTPeriodogram(n)
	}
	g := &matrixPeriodogram{basis: basisOf(n)}
	g.even, g.odd, g.sum = make([]float32, batch*g.rows), make([]float32, batch*g.rows), make([]float32, g.columns)
	g.restart()
	return g
}

// basis holds tapered cosines and sines over the first half of a piece, a column
// for each bin. About the piece's middle they are even and odd.
type basis struct {
	cosines, sines []float32
	rows, columns  int
}

var basisOf = remembered(func(n int) *basis {
	b := &basis{rows: padded(n / 2), columns: (n/2 + 31) &^ 31}
	b.cosines, b.sines = make([]float32, b.rows*b.columns), make([]float32, b.rows*b.columns)
	for i, weight := range unitTaper(taperShape{n, 1})[:n/2] {
		for k := range n / 2 {
			sin, cos := math.Sincos(math.Pi * float64(k*(2*i+1-n)) / float64(n))
			b.cosines[i*b.columns+k], b.sines[i*b.columns+k] = float32(weight*cos), float32(weight*sin)
		}
	}
	return b
})

// batch is how many pieces addPower takes at once.
const batch = 4

type matrixPeriodogram struct {
	*basis
	even, odd, sum []float32
	count          int
}

func (g *matrixPeriodogram) add(piece []float32, scale float64) {
	at := g.count % batch * g.rows
	foldAVX2(g.even[at:at+g.rows], g.odd[at:at+g.rows], piece, float32(min(scale, math.MaxFloat32)))
	if g.count++; g.count%batch == 0 {
		g.transform()
	}
}

func (g *matrixPeriodogram) transform() {
	addPower := addPowerAVX2
	if simd.Best == simd.AVX512 {
		addPower = addPowerAVX512
	}
	addPower(g.sum, g.cosines, g.even, g.rows)
	addPower(g.sum, g.sines, g.odd, g.rows)
}

func (g *matrixPeriodogram) mean(dst []float64) {
	if at := g.count % batch * g.rows; at > 0 {
		clear(g.even[at:])
		clear(g.odd[at:])
		g.transform()
	}
	share := 1 / float64(max(1, g.count))
	for k := range dst {
		dst[k] = float64(g.sum[k]-faintest) * share
	}
	g.restart()
}

// faintest is the power that sums start from, which keeps them from being subnormal.
const faintest = 1e-30

func (g *matrixPeriodogram) restart() {
	g.count = 0
	for k := range g.sum {
		g.sum[k] = faintest
	}
}

func (g *matrixPeriodogram) release() {}
