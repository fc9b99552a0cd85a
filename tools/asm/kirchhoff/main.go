// Kirchhoff generates the AVX2 and AVX-512 kernels of package imaging. Each follows,
// name for name, its twin in that package's kernel.go, which says what it computes.
package main

import (
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The fields of imaging's pair, of 4 bytes each, and the arrays of its rays, in order.
var (
	pairFields = []string{
		"sourceX", "sourceY", "receiverX", "receiverY", "halfTime", "halfStep", "slowness", "slownessUnit",
		"row", "rowUnit", "lastRow", "origin", "earliest", "latest", "dipZero", "dipSlope",
		"stretchZero", "stretchSlope", "lagX", "lagY", "longestLag", "weight", "stride", "threeD",
	}
	rayArrays = []string{"weight", "timeShare", "rowShare", "at", "lag", "s", "z", "ts", "tg", "t", "length2", "cosine2", "slope"}
)

const chunk = 512 // the length of each array of rays

func main() {
	counting := GLOBL("counting", RODATA|NOPTR)
	for i := range 16 {
		DATA(4*i, F32(i))
	}
	for _, v := range []vectors{newVectors("AVX2", 8, YMM), newVectors("AVX512", 16, ZMM)} {
		v.aim(counting)
		v.collect()
		v.filter()
	}
	Generate()
}

func offset(names []string, name string, size int) int {
	i := slices.Index(names, name)
	if i < 0 {
		panic("no field " + name)
	}
	return i * size
}

func rayArray(rays reg.Register, name string) Mem {
	return Mem{Base: rays, Disp: offset(rayArrays, name, 4*chunk)}
}

// eachVector repeats body over total samples, with copies of the pointers that move
// along. The body may jump to next.
func eachVector(name string, total reg.Register, samples int, pointers []reg.Register, body func(at []reg.Register, next string)) {
	copyOf := func(r reg.Register) reg.Register {
		c := GP64()
		MOVQ(r, c)
		return c
	}
	left, at := copyOf(total), make([]reg.Register, len(pointers))
	for i, p := range pointers {
		at[i] = copyOf(p)
	}
	Label(name)
	CMPQ(left, U32(samples))
	JL(LabelRef(name + "Done"))
	body(at, name+"Next")
	Label(name + "Next")
	for _, p := range at {
		ADDQ(U32(4*samples), p)
	}
	SUBQ(U32(samples), left)
	JMP(LabelRef(name))
	Label(name + "Done")
}

// aim takes three passes, since the processor overlaps short loops better than one
// long chain of roots and quotients. They hand values on in the scratch arrays of rays.
func (v vectors) aim(counting Mem) {
	TEXT("aim"+v.name, NOSPLIT, "func(r, p *struct{}, medium []uint32)")
	pair, total := Load(Param("p"), GP64()), Load(Param("medium").Len(), GP64())
	starts := []reg.Register{Load(Param("r"), GP64()), Load(Param("medium").Base(), GP64())}
	var rays, medium reg.Register
	pass := func(name string, body func()) {
		eachVector(name, total, v.lanes, starts, func(at []reg.Register, _ string) {
			rays, medium = at[0], at[1]
			body()
		})
	}
	field := func(name string) Mem { return Mem{Base: pair, Disp: offset(pairFields, name, 4)} }
	p := func(name string) vector { return v.broadcast(field(name)) }
	store := func(name string, x vector) { VMOVUPS(x, rayArray(rays, name)) }
	load := func(name string) vector { return v.load(rayArray(rays, name)) }
	add, sub, mul := v.add, v.sub, v.mul
	ramp := func(x vector) vector {
		x = v.min(v.max(x, v.constant(0)), v.constant(1))
		return mul(mul(x, x), v.mulAdd(x, v.constant(-2), v.constant(3)))
	}
	word := func() vector { return v.load(Mem{Base: medium}) }

	i := v.load(counting)
	pass("legs", func() {
		count := v.shift(VPSRLD, v.shift(VPSLLD, word(), 16), 16)
		s := v.mulAdd(v.toFloat(count), p("slownessUnit"), p("slowness"))
		z := v.mulAdd(i, p("halfStep"), p("halfTime"))
		sx, sy, gx, gy := mul(s, p("sourceX")), mul(s, p("sourceY")), mul(s, p("receiverX")), mul(s, p("receiverY"))
		ts2, tg2 := v.mulAdd(sx, sx, v.mulAdd(sy, sy, mul(z, z))), v.mulAdd(gx, gx, v.mulAdd(gy, gy, mul(z, z)))
		store("s", s)
		store("z", z)
		store("ts", v.sqrt(ts2))
		store("tg", v.sqrt(tg2))
		VADDPS(v.constant(float32(v.lanes)), i, i)
	})
	pass("angles", func() {
		s, z, ts, tg := load("s"), load("z"), load("ts"), load("tg")
		t, inverse := add(ts, tg), v.div(v.constant(1), mul(ts, tg))
		scale := mul(s, inverse)
		px := mul(v.mulAdd(p("sourceX"), tg, mul(p("receiverX"), ts)), scale)
		py := mul(v.mulAdd(p("sourceY"), tg, mul(p("receiverY"), ts)), scale)
		pz := mul(mul(z, t), inverse)
		length2 := v.mulAdd(px, px, v.mulAdd(py, py, mul(pz, pz)))
		store("length2", length2)
		store("cosine2", v.div(mul(pz, pz), length2))
		store("t", t)
		store("slope", mul(s, v.max(v.abs(mul(px, p("lagX"))), v.abs(mul(py, p("lagY"))))))

		weight := mul(mul(mul(z, p("weight")), scale), v.mulAdd(ts, ts, mul(tg, tg)))
		CMPL(field("threeD"), U8(0))
		JE(LabelRef("line"))
		VMULPS(scale, weight, weight)
		JMP(LabelRef("weighed"))
		Label("line")
		VMULPS(v.sqrt(v.div(inverse, t)), weight, weight)
		Label("weighed")
		store("weight", weight)
	})
	pass("places", func() {
		taper := mul(ramp(mul(sub(load("cosine2"), p("dipZero")), p("dipSlope"))),
			ramp(mul(sub(load("length2"), p("stretchZero")), p("stretchSlope"))))
		position := sub(load("t"), p("origin"))
		taper = v.max(v.min(taper, v.min(sub(position, p("earliest")), sub(p("latest"), position))), v.constant(0))
		lag := v.truncate(add(v.min(v.max(load("slope"), v.constant(1)), p("longestLag")), v.constant(0.5)))
		store("lag", lag)
		store("weight", v.max(v.div(mul(taper, load("weight")), mul(v.toFloat(lag), v.toFloat(lag))), v.constant(0)))
		// Lanes without weight are read too, so they must point into the bank.
		position = v.min(v.max(position, p("earliest")), p("latest"))
		row := v.mulAdd(v.toFloat(v.shift(VPSRLD, word(), 16)), p("rowUnit"), p("row"))
		below, before := v.truncate(v.min(row, p("lastRow"))), v.truncate(position)
		store("at", v.binary(VPADDD, v.binary(VPMULLD, below, p("stride")), before))
		store("timeShare", sub(position, v.toFloat(before)))
		store("rowShare", sub(row, v.toFloat(below)))
	})
	VZEROUPPER()
	RET()
}

// collect fetches each sample's four neighbours in the bank with one 128-bit load and
// transposes them, which is several times quicker than the gather instructions.
func (v vectors) collect() {
	TEXT("collect"+v.name, NOSPLIT, "func(image []float32, r *struct{}, sums []int32, amplitude float32)")
	image, left := Load(Param("image").Base(), GP64()), Load(Param("image").Len(), GP64())
	rays, sums := Load(Param("r"), GP64()), Load(Param("sums").Base(), GP64())
	amplitude := v.broadcast(Load(Param("amplitude"), XMM()))
	restore := flushToZero()
	eachVector("loop", left, v.lanes, []reg.Register{image, rays}, func(pointers []reg.Register, next string) {
		image, rays := pointers[0], pointers[1]
		weight := v.load(rayArray(rays, "weight"))
		v.jumpIfZero(weight, next)
		var values [4]vector
		for k := range values {
			early, middle, late := v.new(), v.new(), v.new()
			for quarter := range v.lanes / 4 {
				sample := 4 * (4*quarter + k)
				at, lag := GP64(), GP64()
				MOVL(rayArray(rays, "at").Offset(sample), at.As32())
				MOVL(rayArray(rays, "lag").Offset(sample), lag.As32())
				LEAQ(Mem{Base: sums, Index: at, Scale: 8}, at)
				v.insert(middle, quarter, Mem{Base: at})
				v.insert(late, quarter, Mem{Base: at, Index: lag, Scale: 8})
				NEGQ(lag)
				v.insert(early, quarter, Mem{Base: at, Index: lag, Scale: 8})
			}
			values[k] = v.toFloat(v.binary(VPSUBD, v.binary(VPADDD, early, late), v.binary(VPADDD, middle, middle)))
		}
		values = v.transpose(values)
		between := func(a, b vector, share string) vector {
			return v.mulAdd(v.sub(b, a), v.load(rayArray(rays, share)), a)
		}
		value := between(between(values[0], values[1], "rowShare"), between(values[2], values[3], "rowShare"), "timeShare")
		VMOVUPS(v.mulAdd(v.mul(value, weight), amplitude, v.load(Mem{Base: image})), Mem{Base: image})
	})
	VZEROUPPER()
	restore()
	RET()
}

// flushToZero turns off denormal numbers, on which very weak data would crawl.
func flushToZero() (restore func()) {
	const flushBits = 0x8040
	saved, bits := AllocLocal(8), GP32()
	VSTMXCSR(saved)
	MOVL(saved, bits)
	ORL(U32(flushBits), bits)
	MOVL(bits, saved.Offset(4))
	VLDMXCSR(saved.Offset(4))
	return func() { VLDMXCSR(saved) }
}

func (v vectors) filter() {
	const block = 64 // samples at a time; several sums hide the multiply-add's latency
	TEXT("filter"+v.name, NOSPLIT, "func(dst, src, taps []float32)")
	dst, left := Load(Param("dst").Base(), GP64()), Load(Param("dst").Len(), GP64())
	src := Load(Param("src").Base(), GP64())
	taps, count := Load(Param("taps").Base(), GP64()), Load(Param("taps").Len(), GP64())
	eachVector("loop", left, block, []reg.Register{dst, src}, func(at []reg.Register, _ string) {
		dst, src := at[0], at[1]
		sums, k := make([]vector, block/v.lanes), GP64()
		for i := range sums {
			sums[i] = v.constant(0)
		}
		XORQ(k, k)
		Label("tap")
		tap := v.broadcast(Mem{Base: taps, Index: k, Scale: 4})
		for i, sum := range sums {
			VFMADD231PS(Mem{Base: src, Index: k, Scale: 4, Disp: 4 * v.lanes * i}, tap, sum)
		}
		INCQ(k)
		CMPQ(k, count)
		JL(LabelRef("tap"))
		for i, sum := range sums {
			VMOVUPS(sum, Mem{Base: dst, Disp: 4 * v.lanes * i})
		}
	})
	VZEROUPPER()
	RET()
}
