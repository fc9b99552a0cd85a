// Estimate generates the vector kernels of package estimate. Each has a twin in
// Go that says what it computes.
package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A level is a width of vector.
type level struct {
	name     string
	bytes    int
	register func() reg.VecVirtual
}

func main() {
	ConstraintExpr("amd64,!purego")
	for _, l := range []level{{"AVX2", 32, YMM}, {"AVX512", 64, ZMM}} {
		subtractRows(l)
		addPower(l)
	}
	fold()
	exps()
	logs()
	Generate()
}

func begin(name, signature, doc string) {
	TEXT(name, NOSPLIT, signature)
	Doc(name + " " + doc)
	Pragma("noescape")
}

func end() {
	VZEROUPPER()
	RET()
}

func base(name string) reg.Register   { return Load(Param(name).Base(), GP64()) }
func length(name string) reg.Register { return Load(Param(name).Len(), GP64()) }

func subtractRows(l level) {
	begin("subtractRows"+l.name, "func(dst, rows []float64, stride int, weights []float64, step, count int)", "needs at least one row.")
	dst, left, rows, weights := base("dst"), length("dst"), base("rows"), base("weights")
	stride, step, count := Load(Param("stride"), GP64()), Load(Param("step"), GP64()), Load(Param("count"), GP64())
	SHLQ(U8(3), stride)
	SHLQ(U8(3), step)
	SHLQ(U8(3), left)

	// Several sums at once hide the latency of the multiply-add.
	for width := 8; width*l.bytes >= 64; width /= 2 {
		name := fmt.Sprint("by", width)
		Label(name)
		CMPQ(left, U32(width*l.bytes))
		JL(LabelRef(name + "_done"))
		sums := make([]reg.VecVirtual, width)
		for i := range sums {
			sums[i] = l.register()
			VMOVUPD(Mem{Base: dst, Disp: i * l.bytes}, sums[i])
		}
		row, at, k, weight := GP64(), GP64(), GP64(), l.register()
		MOVQ(rows, row)
		MOVQ(weights, at)
		MOVQ(count, k)
		Label(name + "_row")
		VBROADCASTSD(Mem{Base: at}, weight)
		for i, sum := range sums {
			VFNMADD231PD(Mem{Base: row, Disp: i * l.bytes}, weight, sum)
		}
		ADDQ(stride, row)
		ADDQ(step, at)
		DECQ(k)
		JNZ(LabelRef(name + "_row"))
		for i, sum := range sums {
			VMOVUPD(sum, Mem{Base: dst, Disp: i * l.bytes})
		}
		ADDQ(U32(width*l.bytes), rows)
		ADDQ(U32(width*l.bytes), dst)
		SUBQ(U32(width*l.bytes), left)
		JMP(LabelRef(name))
		Label(name + "_done")
	}
	end()
}

func addPower(l level) {
	const pieces, vectors = 4, 2
	begin("addPower"+l.name, "func(sum, basis, parts []float32, rows int)",
		"adds to sum the squares of the products of four parts with the basis.\n// The basis has len(sum) columns, a multiple of 32, and each part has rows values.")
	sum, left, basis, parts, rows := base("sum"), length("sum"), base("basis"), base("parts"), Load(Param("rows"), GP64())
	stride, apart, thrice := GP64(), GP64(), GP64()
	SHLQ(U8(2), left)
	MOVQ(left, stride)
	LEAQ(Mem{Base: rows, Index: rows, Scale: 1}, apart)
	ADDQ(apart, apart)
	LEAQ(Mem{Base: apart, Index: apart, Scale: 2}, thrice)

	Label("columns")
	var products [pieces][vectors]reg.VecVirtual
	for p := range products {
		for v := range vectors {
			products[p][v] = l.register()
			VXORPS(products[p][v], products[p][v], products[p][v])
		}
	}
	row, part, k := GP64(), GP64(), GP64()
	MOVQ(basis, row)
	MOVQ(parts, part)
	MOVQ(rows, k)
	Label("row")
	var waves [vectors]reg.VecVirtual
	for v := range waves {
		waves[v] = l.register()
		VMOVUPS(Mem{Base: row, Disp: v * l.bytes}, waves[v])
	}
	for p, sample := range [pieces]Mem{{Base: part}, {Base: part, Index: apart, Scale: 1}, {Base: part, Index: apart, Scale: 2}, {Base: part, Index: thrice, Scale: 1}} {
		x := l.register()
		VBROADCASTSS(sample, x)
		for v, wave := range waves {
			VFMADD231PS(wave, x, products[p][v])
		}
	}
	ADDQ(stride, row)
	ADDQ(U8(4), part)
	DECQ(k)
	JNZ(LabelRef("row"))
	for v := range vectors {
		total := l.register()
		VMOVUPS(Mem{Base: sum, Disp: v * l.bytes}, total)
		for p := range products {
			VFMADD231PS(products[p][v], products[p][v], total)
		}
		VMOVUPS(total, Mem{Base: sum, Disp: v * l.bytes})
	}
	ADDQ(U32(vectors*l.bytes), sum)
	ADDQ(U32(vectors*l.bytes), basis)
	SUBQ(U32(vectors*l.bytes), left)
	JNZ(LabelRef("columns"))
	end()
}

func fold() {
	backward := GLOBL("backward", RODATA|NOPTR)
	for i := range 8 {
		DATA(4*i, U32(7-i))
	}
	begin("foldAVX2", "func(even, odd, x []float32, scale float32)",
		"sets even and odd to x plus and minus x reversed, times scale.\n// Their length is a multiple of 8, and at most that of x.")
	even, left, odd, front, back := base("even"), length("even"), base("odd"), base("x"), length("x")
	LEAQ(Mem{Base: front, Index: back, Scale: 4, Disp: -32}, back)
	scale, order, a, b, sum := YMM(), YMM(), YMM(), YMM(), YMM()
	VBROADCASTSS(Load(Param("scale"), XMM()), scale)
	VMOVDQU(backward, order)
	Label("loop")
	VMULPS(Mem{Base: front}, scale, a)
	VPERMPS(Mem{Base: back}, order, b)
	VMULPS(b, scale, b)
	VADDPS(b, a, sum)
	VSUBPS(b, a, a)
	VMOVUPS(sum, Mem{Base: even})
	VMOVUPS(a, Mem{Base: odd})
	for _, pointer := range []reg.Register{front, even, odd} {
		ADDQ(U8(32), pointer)
	}
	SUBQ(U8(32), back)
	SUBQ(U8(8), left)
	JNZ(LabelRef("loop"))
	end()
}
