package qmodel

import "math"

// A Law gives interval Q from interval velocity: q = Alpha (v / 1000 m/s)^Beta.
type Law struct{ Alpha, Beta float64 }

// Published is the law that the paper found in an oil field in eastern China.
var Published = Law{Alpha: 11.03, Beta: 2.2}

// InvQ is 1/Q at the velocity v, in m/s.
func (l Law) InvQ(v float64) float64 { return math.Pow(v/1000, -l.Beta) / l.Alpha }

// A LawTable holds a law at 128 velocities an octave, for use on whole volumes. The
// leading bits of a float32 index it, and the rest interpolate to 1 part in 3,000.
type LawTable []float32

const (
	fractionBits = 16
	// The table spans 1 m/s to 2^29 m/s, which is faster than light.
	firstEntry, entries = 127 << 7, 29 << 7
)

// Table tabulates the law.
func (l Law) Table() LawTable {
	table := make(LawTable, entries+1)
	for i := range table {
		table[i] = float32(l.InvQ(float64(math.Float32frombits(uint32(firstEntry+i) << fractionBits))))
	}
	return table
}

// Apply multiplies each value by the law's 1/Q at its velocity.
func (t LawTable) Apply(values []float64, velocity []float32) {
	for i, v := range velocity[:len(values)] {
		bits := math.Float32bits(v)
		k := min(max(int(bits>>fractionBits)-firstEntry, 0), entries-1)
		share := float32(uint16(bits)) / (1 << fractionBits)
		values[i] *= float64(t[k] + share*(t[k+1]-t[k]))
	}
}
