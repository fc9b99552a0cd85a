package imaging

import "math"

//go:generate go run -C ../../tools/asm ./kirchhoff -out ../../internal/imaging/kernel_amd64.s -pkg imaging

const (
	lanes = 16  // samples in the widest vector; kernels take multiples of it
	chunk = 512 // samples aimed at a time, so that their rays stay in the first cache
)

// kernels are the inner loops for one set of vector instructions.
type kernels struct {
	aim     func(r *rays, p *pair, medium []uint32)
	collect func(image []float32, r *rays, sums []int32, amplitude float32)
	filter  func(dst, src, taps []float32)
}

var goKernels = kernels{aimGo, collectGo, filterGo}

// A pair is one input trace as one image column sees it. Lengths are in metres, and
// times in the bank's fine samples. tools/asm/kirchhoff lists the fields in order.
type pair struct {
	sourceX, sourceY, receiverX, receiverY float32 // from the column

	halfTime, halfStep        float32 // one-way vertical time of the first sample, and its step
	slowness, slownessUnit    float32 // at count 0, and for each count
	row, rowUnit, lastRow     float32 // the same for the bank's row, and the last row that has a next
	origin, earliest, latest  float32 // the time of a row's start, and where in a row the trace lies
	dipZero, dipSlope         float32 // the ramp in the squared cosine of dip
	stretchZero, stretchSlope float32 // the ramp in the squared length of the slowness sum
	lagX, lagY, longestLag    float32 // the trace spacing that anti-aliasing assumes, and its limit
	weight                    float32
	stride                    int32 // fine samples in a row
	threeD                    int32
}

// rays say where each image sample reads the bank. Where weight is zero, the rest
// is either a valid place or, if a whole vector's weight is zero, stale.
type rays struct {
	weight, timeShare, rowShare [chunk]float32
	at, lag                     [chunk]int32
	_                           [8][chunk]float32 // scratch for the vector kernels
}

// aimGo traces straight rays at the RMS velocity from each sample of a column to the
// source and the receiver.
//
// The sum of the two unit vectors, (px, py, pz), is normal to the reflector that the
// sample would image. Its length is 2 cos(half the opening angle), which sets the
// stretch, and its horizontal part is the slope of the travel time against midpoint.
//
// The weights are the common-offset weights of a uniform medium, less the spreading
// of a reflection, so that a plane keeps the amplitude that it has in the data.
func aimGo(r *rays, p *pair, medium []uint32) {
	for i, word := range medium {
		s := p.slowness + p.slownessUnit*float32(word&topCount)
		z := p.halfTime + p.halfStep*float32(i)
		sx, sy, gx, gy := s*p.sourceX, s*p.sourceY, s*p.receiverX, s*p.receiverY
		ts2, tg2 := z*z+sx*sx+sy*sy, z*z+gx*gx+gy*gy
		ts, tg := sqrt32(ts2), sqrt32(tg2)
		t, inverse := ts+tg, 1/(ts*tg)
		px, py, pz := (sx*tg+gx*ts)*inverse, (sy*tg+gy*ts)*inverse, z*t*inverse
		length2 := px*px + py*py + pz*pz
		taper := ramp((pz*pz/length2-p.dipZero)*p.dipSlope) * ramp((length2-p.stretchZero)*p.stretchSlope)
		position := t - p.origin
		taper = min(taper, position-p.earliest, p.latest-position)
		if r.weight[i] = 0; !(taper > 0) {
			continue
		}
		weight := taper * p.weight * z * s * (ts2 + tg2) * inverse
		if p.threeD != 0 {
			weight *= s * inverse
		} else {
			weight *= sqrt32(inverse / t)
		}
		lag := int32(0.5 + min(max(s*max(px*p.lagX, -px*p.lagX, py*p.lagY, -py*p.lagY), 1), p.longestLag))
		row := p.row + p.rowUnit*float32(word>>16)
		below, before := int32(min(row, p.lastRow)), int32(position)
		r.weight[i], r.lag[i], r.at[i] = weight/float32(lag*lag), lag, below*p.stride+before
		r.timeShare[i], r.rowShare[i] = position-float32(before), row-float32(below)
	}
}

func sqrt32(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// ramp rises smoothly from 0 at x = 0 to 1 at x = 1.
func ramp(x float32) float32 {
	x = min(max(x, 0), 1)
	return x * x * (3 - 2*x)
}

// collectGo adds to each image sample the bank's value at the end of its rays. The
// second difference of the double sums is the trace under a triangle, lag samples
// to each side; it is taken at two times in two rows, and interpolated.
func collectGo(image []float32, r *rays, sums []int32, amplitude float32) {
	for i := range image {
		if r.weight[i] == 0 {
			continue
		}
		at, lag := 2*int(r.at[i]), 2*int(r.lag[i])
		early, middle, late := (*[4]int32)(sums[at-lag:]), (*[4]int32)(sums[at:]), (*[4]int32)(sums[at+lag:])
		var v [4]float32
		for k := range v {
			v[k] = float32(early[k] + late[k] - 2*middle[k])
		}
		before, after := v[0]+r.rowShare[i]*(v[1]-v[0]), v[2]+r.rowShare[i]*(v[3]-v[2])
		image[i] += amplitude * (r.weight[i] * (before + r.timeShare[i]*(after-before)))
	}
}

// filterGo sets dst[i] to the sum of taps[k] src[i+k]. The length of dst is a
// multiple of filterBlock.
func filterGo(dst, src, taps []float32) {
	for i := range dst {
		var sum float32
		for k, v := range src[i:][:len(taps)] {
			sum += taps[k] * v
		}
		dst[i] = sum
	}
}

const filterBlock = 4 * lanes
