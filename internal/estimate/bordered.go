package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// bordered is a symmetric positive definite system whose first unknowns touch
// only their near neighbours and a dense border, so that solving it takes time
// in proportion to their number. The upper triangle is stored, and factor
// replaces it by its Cholesky factor U, with the diagonal inverted.
type bordered struct {
	banded, dense int       // how many unknowns of each kind
	band          []float64 // reach+1 numbers a row, from the diagonal on
	border        []float64 // stride numbers a row: the dense columns, then the right-hand side
	stride        int
}

// reach is how far from the diagonal the band goes.
const reach = 2 * perWindow

// resize makes room for a system, keeping the memory that it has.
func (m *bordered) resize(banded, dense int) {
	m.banded, m.dense, m.stride = banded, dense, (dense+lanes)/lanes*lanes
	m.band = zeroed(m.band, banded*(reach+1))
	m.border = zeroed(m.border, (banded+dense)*m.stride)
}

// zeroed returns n zeros, in the memory of x if they fit.
func zeroed[T any](x []T, n int) []T {
	if cap(x) < n {
		return make([]T, n)
	}
	clear(x[:n])
	return x[:n]
}

func (m *bordered) row(i int) []float64 { return m.border[i*m.stride:][:m.stride] }

// at points at the element in row i and column j, for i <= j.
func (m *bordered) at(i, j int) *float64 {
	if j < m.banded {
		return &m.band[i*(reach+1)+j-i]
	}
	return &m.border[i*m.stride+j-m.banded]
}

// rhs points at the right-hand side of row i.
func (m *bordered) rhs(i int) *float64 { return &m.border[i*m.stride+m.dense] }

// factor also carries the right-hand side through the forward substitution.
// It reports whether the system was positive definite.
func (m *bordered) factor() bool {
	for i := range m.banded {
		first, own := max(0, i-reach), m.band[i*(reach+1):][:reach+1]
		for r := first; r < i; r++ {
			above := m.band[r*(reach+1)+i-r : (r+1)*(reach+1)]
			for c, u := range above {
				own[c] -= above[0] * u
			}
		}
		if !(own[0] > 0) {
			return false
		}
		row, inverse := m.row(i), 1/math.Sqrt(own[0])
		subtractRows(row, m.border[first*m.stride:], m.stride, m.band[first*reach+i:], reach, i-first)
		floats.Scale(inverse, row)
		for c := range own {
			own[c] *= inverse
		}
		own[0] = inverse
	}
	for c := range m.dense {
		i, from := m.banded+c, c/lanes*lanes
		row := m.row(i)
		subtractRows(row[from:], m.border[from:], m.stride, m.border[c:], m.stride, i)
		if !(row[c] > 0) {
			return false
		}
		inverse := 1 / math.Sqrt(row[c])
		clear(row[from:c])
		floats.Scale(inverse, row[c:])
		row[c] = inverse
	}
	return true
}

// solve finishes, by back substitution, the solution that factor began.
func (m *bordered) solve(x []float64) {
	tail := x[m.banded:]
	for i := len(x) - 1; i >= 0; i-- {
		row, from := m.row(i), max(0, i+1-m.banded)
		sum := row[m.dense] - dot(row[from:m.dense], tail[from:])
		for j := i + 1; j < min(m.banded, i+reach+1); j++ {
			sum -= *m.at(i, j) * x[j]
		}
		x[i] = sum * *m.at(i, i)
	}
}

// variance returns that of x[j] - x[i], for two banded unknowns with i < j,
// when the factored system is the inverse of their covariance. y is work space for
// banded + stride numbers.
func (m *bordered) variance(i, j int, y []float64) float64 {
	clear(y)
	y[i], y[j] = -1, 1
	head, tail := y[:m.banded], y[m.banded:]
	for r := i; r < m.banded; r++ {
		u := m.band[r*(reach+1):][:min(reach+1, m.banded-r)]
		head[r] *= u[0]
		for c := 1; c < len(u); c++ {
			head[r+c] -= u[c] * head[r]
		}
	}
	subtractRows(tail, m.border[i*m.stride:], m.stride, head[i:], 1, m.banded-i)
	sum, rows := dot(head, head), m.border[m.banded*m.stride:]
	for c := 0; c < m.dense; c += lanes { // a block of the triangle, then all to its right
		end := min(c+lanes, m.dense)
		for r := c; r < end; r++ {
			row := rows[r*m.stride:][:end]
			tail[r] *= row[r]
			for k := r + 1; k < end; k++ {
				tail[k] -= row[k] * tail[r]
			}
			sum += tail[r] * tail[r]
		}
		if end < m.dense {
			subtractRows(tail[end:], rows[c*m.stride+end:], m.stride, tail[c:], 1, lanes)
		}
	}
	return sum
}
