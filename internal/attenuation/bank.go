package attenuation

import (
	"math"
	"sync"
)

// Mode says which effects of absorption are undone.
type Mode int

// The modes.
const (
	Both Mode = iota
	Amplitude
	Phase
)

// Options define an inverse filter.
type Options struct {
	Gain float64 // the largest gain, dB
	FRef float64 // the frequency that is not moved in time, Hz; zero is Nyquist
	FMax float64 // see CutOff
	Mode Mode
}

// A Bank makes filters as they are needed and keeps them. Each depends on its key
// alone, so results do not depend on the order of use. It is safe for concurrent use.
type Bank struct {
	options Options

	mu    sync.RWMutex
	cells map[cellKey]*cell
	bytes int
}

// maxBankBytes is passed only by losses of hundreds of samples that differ from trace to trace.
const maxBankBytes = 32 << 20

// NewBank returns an empty bank.
func NewBank(options Options) *Bank { return &Bank{options: options, cells: map[cellKey]*cell{}} }

// A cellKey names a range of t*, which is counted in samples here: that alone
// decides the shape of a filter.
type cellKey struct {
	dt, fmax    float64
	size        int32 // no trace is longer
	level, step int32
}

// halfWidths are those of the cells of each level. A narrow cell needs few terms.
var halfWidths = [...]float64{1. / 16, 1. / 8, 1. / 4, 3. / 8, 1. / 2, 3. / 4, 1, 1.5, 2, 3, 4}

// pitch is the distance between the centres of a level's cells, in half widths.
const pitch = 2. / 3

func (k *cellKey) halfWidth() float64 { return halfWidths[k.level] }
func (k *cellKey) centre() float64    { return float64(k.step) * pitch * k.halfWidth() }

// cover makes k the narrowest cell that holds low to high, if one does. Cells narrower
// than least are passed over.
func (k *cellKey) cover(low, high, least float64) bool {
	middle, needed := (low+high)/2, (high-low)/2
	least = max(least, needed)
	for level := range halfWidths {
		half := halfWidths[level]
		if half < least {
			continue
		}
		step := int32(middle/(pitch*half) + 0.5)
		if math.Abs(float64(step)*pitch*half-middle)+needed <= half {
			k.level, k.step = int32(level), step
			return true
		}
	}
	return false
}

type cell struct {
	once sync.Once
	list *tapList // nil if the cell is too wide for a polynomial
}

func (b *Bank) get(key cellKey, d *designer) *tapList {
	b.mu.RLock()
	c := b.cells[key]
	b.mu.RUnlock()
	if c == nil {
		b.mu.Lock()
		if b.bytes > maxBankBytes {
			b.cells, b.bytes = map[cellKey]*cell{}, 0
		}
		if c = b.cells[key]; c == nil {
			c = &cell{}
			b.cells[key] = c
		}
		b.mu.Unlock()
	}
	c.once.Do(func() {
		if c.list = d.design(b.options, key); c.list != nil {
			b.mu.Lock()
			b.bytes += 4 * cap(c.list.taps)
			b.mu.Unlock()
		}
	})
	return c.list
}
