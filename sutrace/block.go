package sutrace

import "fmt"

// A Block is a run of consecutive traces and their storage, which each use of the
// block overwrites. Reading and writing a stream are serial, but blocks can be
// decoded and encoded side by side. The zero Block is ready to use.
type Block struct {
	Traces []Trace

	raw     []byte   // as read
	stored  [][]byte // each trace's samples, in raw
	samples []float32
	encoded []byte

	format  sampleFormat
	order   Order
	zeroNaN bool
}

// Decode fills in the Data of the traces that ReadBlock framed. On an error, Traces
// keeps those before the bad one.
func (b *Block) Decode() error {
	total := 0
	for _, s := range b.stored {
		total += len(s) / b.format.size
	}
	b.samples = reserve(b.samples[:0], total)
	free := b.samples[:total]
	for i := range b.Traces {
		t, ns := &b.Traces[i], len(b.stored[i])/b.format.size
		t.Data, free = free[:ns:ns], free[ns:]
		if b.format.decode(t.Data, b.stored[i], b.order) < infinity {
			continue
		}
		for k, v := range t.Data {
			if magnitude(v) < infinity {
				continue
			}
			if !b.zeroNaN {
				b.Traces = b.Traces[:i]
				return fmt.Errorf("trace %d has a NaN or infinite value at sample %d; nan=zero reads such samples as zero", t.Number, k+1)
			}
			t.Data[k] = 0
		}
	}
	return nil
}
