package imaging

import (
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"suq/internal/attenuation"
	"suq/internal/simd"
)

// Options set a migration's operator.
type Options struct {
	Survey Survey

	Angle     float64 // the steepest dip at full weight, degrees; the weight ends dipTaper further
	Aperture  float64 // the furthest that a midpoint reaches, m; 0 is no limit
	Stretch   float64 // the moveout stretch, above 1, at which the weight ends; 0 is no mute
	Antialias float64 // 1 suits the survey's spacing, and 0 is none

	Gain float64 // the largest gain of de-absorption, dB
	FRef float64 // the frequency whose time is kept, Hz; 0 is each trace's Nyquist
	FMax float64 // the highest frequency to compensate, Hz; 0 is no limit

	// The image has one plane, unless one of these is given.
	Offsets []float64 // a plane for each, m, which takes the traces nearest in offset
	Trials  []float64 // a plane for each constant 1/Q, in place of the image's own

	Threads int // 0 is one for each processor
}

// Planes is the number of image traces at each place.
func (o *Options) Planes() int { return max(len(o.Offsets), len(o.Trials), 1) }

// MaxSamples is the longest trace whose bank is sure to fit in half a gigabyte.
const MaxSamples = 100_000

// A Trace is one prestack trace, with no moveout correction.
type Trace struct {
	Data             []float32
	Dt, T0           float64
	Source, Receiver Point
	FMax             []float32 // optional: the highest frequency to compensate at each sample, Hz
}

// Traces are migrated in batches, so that goroutines seldom wait for each other.
const (
	batchTraces = 32
	batchBytes  = 48 << 20
)

// A Migrator sums traces into an image. Each sample adds its traces in the order
// given, so the result does not depend on the number of threads, and the images of
// parts of the input add up to the image of the whole.
type Migrator struct {
	options Options
	image   *Image
	places  []Point // of the columns, in the survey's frame
	tiles   []tile
	ladder  ladder
	onsets  []float64 // of the rungs
	slowest float64   // the greatest slowness, s/m
	samples []float32

	kernels kernels
	workers []worker
	batch   []bank
	bytes   int // that the batch's banks will take
}

// A worker is one goroutine's work space.
type worker struct {
	rays rays
	pair pair
	preparer
}

// NewMigrator allocates the planes of an image, whose columns are complete.
func NewMigrator(image *Image, options Options) *Migrator {
	if options.Threads <= 0 {
		options.Threads = runtime.GOMAXPROCS(0)
	}
	m := &Migrator{
		options: options, image: image, kernels: kernelsFor(simd.Best),
		samples: make([]float32, len(image.columns)*options.Planes()*(image.NS+lanes)),
		workers: make([]worker, min(options.Threads, max(len(image.columns), batchTraces))),
		batch:   make([]bank, 0, max(batchTraces, min(options.Threads, 8*batchTraces))),
	}
	filters := attenuation.NewBank(attenuation.Options{Gain: options.Gain, FRef: options.FRef, FMax: options.FMax})
	for i := range m.workers {
		m.workers[i].inverse = filters.NewFilter()
	}
	for _, c := range image.columns {
		m.places = append(m.places, options.Survey.Locate(c.place))
		m.slowest = max(m.slowest, c.slowness.high)
	}
	m.tiles = tilesOf(image.columns, m.places)
	m.ladder = ladderOver(m.tiles, options.Gain)
	m.onsets = m.ladder.onsets(image)
	return m
}

// Add migrates a trace, now or by the next Flush, and reports whether it is near
// enough to reach the image. It keeps no hold of the trace's slices.
func (m *Migrator) Add(trace Trace) bool {
	at := m.footprintOf(&trace)
	levels := emptySpan
	for i := range m.tiles {
		if t := &m.tiles[i]; m.reaches(&at, t) {
			levels = levels.join(t.level)
		}
	}
	if levels == emptySpan {
		return false
	}
	if !slices.ContainsFunc(trace.Data, func(v float32) bool { return v != 0 }) {
		return true
	}
	m.batch = m.batch[:len(m.batch)+1]
	b := &m.batch[len(m.batch)-1]
	b.take(&trace, at)
	b.plan(m, levels)
	if m.bytes += b.bytes(); len(m.batch) == cap(m.batch) || m.bytes > batchBytes {
		m.Flush()
	}
	return true
}

// Flush finishes the traces added so far.
func (m *Migrator) Flush() {
	m.parallel(len(m.batch), func(w *worker, i int) { w.fill(&m.batch[i], m) })
	m.parallel(len(m.tiles), func(w *worker, i int) {
		t := &m.tiles[i]
		for k := range m.batch {
			if b := &m.batch[k]; m.reaches(&b.footprint, t) {
				m.spray(w, b, t)
			}
		}
	})
	held := 0
	for i, all := 0, m.batch[:cap(m.batch)]; i < len(all); i++ {
		if held += 4 * cap(all[i].sums); held > 2*batchBytes {
			all[i].sums = nil // traces differ, and the largest banks must not pile up
		}
	}
	m.batch, m.bytes = m.batch[:0], 0
}

func (m *Migrator) parallel(jobs int, do func(w *worker, job int)) {
	var next atomic.Int64
	var running sync.WaitGroup
	for i := range min(len(m.workers), jobs) {
		running.Go(func() {
			for job := int(next.Add(1)) - 1; job < jobs; job = int(next.Add(1)) - 1 {
				do(&m.workers[i], job)
			}
		})
	}
	running.Wait()
}

// Samples returns one plane of a column, as of the last Flush.
func (m *Migrator) Samples(column, plane int) []float32 {
	return m.samples[(column*m.options.Planes()+plane)*(m.image.NS+lanes):][:m.image.NS]
}

// planeAt returns the plane whose offset is nearest.
func (m *Migrator) planeAt(offset float64) (plane int) {
	for i, centre := range m.options.Offsets {
		if math.Abs(centre-offset) < math.Abs(m.options.Offsets[plane]-offset) {
			plane = i
		}
	}
	return plane
}
