package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type vector = reg.VecVirtual

// vectors writes arithmetic as expressions, for one width of register. Each method
// leaves its operands as they were.
type vectors struct {
	name      string
	lanes     int
	new       func() vector
	constants map[float32]Mem
}

// The constants that the kernels use. They are declared first, since avo cannot
// declare data in the middle of a function.
var constantValues = []float32{0, 0.5, 1, -2, 3, 8, 16}

func newVectors(name string, lanes int, allocate func() vector) vectors {
	v := vectors{name, lanes, allocate, map[float32]Mem{}}
	table := GLOBL("constants"+name, RODATA|NOPTR)
	for i, c := range constantValues {
		DATA(4*i, U32(math.Float32bits(c)))
		v.constants[c] = table.Offset(4 * i)
	}
	return v
}

func (v vectors) constant(c float32) vector {
	at, ok := v.constants[c]
	if !ok {
		panic(fmt.Sprint("no constant ", c))
	}
	return v.broadcast(at)
}

func (v vectors) unary(op func(...Op), x Op) vector {
	result := v.new()
	op(x, result)
	return result
}

func (v vectors) binary(op func(...Op), a, b Op) vector {
	result := v.new()
	op(b, a, result)
	return result
}

func (v vectors) load(at Mem) vector       { return v.unary(VMOVUPS, at) }
func (v vectors) broadcast(x Op) vector    { return v.unary(VBROADCASTSS, x) }
func (v vectors) sqrt(x vector) vector     { return v.unary(VSQRTPS, x) }
func (v vectors) toFloat(x vector) vector  { return v.unary(VCVTDQ2PS, x) }
func (v vectors) truncate(x vector) vector { return v.unary(VCVTTPS2DQ, x) }
func (v vectors) add(a, b vector) vector   { return v.binary(VADDPS, a, b) }
func (v vectors) sub(a, b vector) vector   { return v.binary(VSUBPS, a, b) }
func (v vectors) mul(a, b vector) vector   { return v.binary(VMULPS, a, b) }
func (v vectors) div(a, b vector) vector   { return v.binary(VDIVPS, a, b) }
func (v vectors) abs(x vector) vector      { return v.max(x, v.sub(v.constant(0), x)) }

// min and max return b where a is NaN.
func (v vectors) min(a, b vector) vector { return v.binary(VMINPS, a, b) }
func (v vectors) max(a, b vector) vector { return v.binary(VMAXPS, a, b) }

func (v vectors) shift(op func(...Op), x vector, bits int) vector { return v.binary(op, x, U8(bits)) }

// mulAdd returns a b + c.
func (v vectors) mulAdd(a, b, c vector) vector {
	result := v.unary(VMOVAPS, c)
	VFMADD231PS(a, b, result)
	return result
}

func (v vectors) jumpIfZero(x vector, label string) {
	if v.lanes == 8 {
		VPTEST(x, x)
	} else {
		mask := K()
		VPTESTMD(x, x, mask)
		KORTESTW(mask, mask)
	}
	JZ(LabelRef(label))
}

// insert loads four numbers into a vector. Quarter 0 must come first.
func (v vectors) insert(x vector, quarter int, from Mem) {
	switch {
	case quarter == 0 && v.lanes == 8:
		VBROADCASTI128(from, x)
	case quarter == 0:
		VBROADCASTI32X4(from, x)
	case v.lanes == 8:
		VINSERTI128(U8(quarter), from, x, x)
	default:
		VINSERTI32X4(U8(quarter), from, x, x)
	}
}

// transpose turns each 4 x 4 block of four vectors.
func (v vectors) transpose(x [4]vector) [4]vector {
	a, b := v.binary(VUNPCKLPS, x[0], x[1]), v.binary(VUNPCKLPS, x[2], x[3])
	c, d := v.binary(VUNPCKHPS, x[0], x[1]), v.binary(VUNPCKHPS, x[2], x[3])
	return [4]vector{v.binary(VUNPCKLPD, a, b), v.binary(VUNPCKHPD, a, b), v.binary(VUNPCKLPD, c, d), v.binary(VUNPCKHPD, c, d)}
}
