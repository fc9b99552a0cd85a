package imaging

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"suq/internal/attenuation"
	"suq/internal/dsp"
	"suq/internal/simd"
	"suq/internal/synthetic"
)

const (
	testVelocity = 2000.0
	testPeak     = 25.0 // Hz
)

var testGrid = Grid{NS: 200, Dt: 0.004}

// row lays n places dx apart along a line that no axis follows.
func row(n int, dx float64) []Point {
	places := make([]Point, n)
	for i := range places {
		places[i] = along(float64(i) * dx)
	}
	return places
}

func along(x float64) Point { return Point{X: 5e5 + 0.6*x, Y: 6e6 + 0.8*x} }

func uniform(n int, v float64) []float64 { return slices.Repeat([]float64{v}, n) }

// imageOf has the test velocity, and at each place the effective 1/Q that invQ gives.
func imageOf(grid Grid, places []Point, invQ func(p Point, t float64) float64) *Image {
	image := NewImage(grid)
	for _, p := range places {
		var loss []float64
		for i := 0; invQ != nil && i < grid.NS; i++ {
			loss = append(loss, invQ(p, grid.T0+float64(i)*grid.Dt))
		}
		image.AddColumn(p, uniform(grid.NS, testVelocity), loss)
	}
	return image
}

func migrate(image *Image, options Options, traces []Trace) *Migrator {
	m := NewMigrator(image, options)
	for _, trace := range traces {
		m.Add(trace)
	}
	m.Flush()
	return m
}

func ricker(t float64) float64 {
	x := math.Pi * math.Pi * testPeak * testPeak * t * t
	return (1 - 2*x) * math.Exp(-x)
}

// pulse is a trace at a midpoint with a Ricker wavelet at one time.
func pulse(midpoint, half Point, time float64) Trace {
	trace := Trace{Data: make([]float32, testGrid.NS), Dt: testGrid.Dt, Source: r2.Sub(midpoint, half), Receiver: r2.Add(midpoint, half)}
	for i := range trace.Data {
		if t := float64(i)*trace.Dt - time; math.Abs(t) < 0.1 {
			trace.Data[i] = float32(ricker(t))
		}
	}
	return trace
}

func misfit[A, B float32 | float64](got []A, want []B) float64 {
	var miss, size float64
	for i := range want {
		miss += math.Pow(float64(got[i])-float64(want[i]), 2)
		size += math.Pow(float64(want[i]), 2)
	}
	return math.Sqrt(miss / size)
}

// wavelet is the image of a plane at a vertical time, which migration stretches.
func wavelet(time, stretch float64) []float64 {
	want := make([]float64, testGrid.NS)
	for i := range want {
		want[i] = ricker((float64(i)*testGrid.Dt - time) / stretch)
	}
	return want
}

func TestPlaneKeepsItsWaveletAndAmplitude(t *testing.T) {
	const depth, middle = 400.0, 1000.0 // of the plane, under the middle of the line
	for _, c := range []struct{ dip, offset float64 }{{0, 0}, {0, 600}, {25, 0}, {-20, 400}} {
		sin, cos := math.Sincos(c.dip * math.Pi / 180)
		places := row(401, 5)
		var traces []Trace
		for i, p := range places {
			normal := depth*cos + (5*float64(i)-middle)*sin
			traces = append(traces, pulse(p, r2.Scale(c.offset/2, Point{X: 0.6, Y: 0.8}), math.Hypot(2*normal, c.offset*cos)/testVelocity))
		}
		m := migrate(imageOf(testGrid, []Point{along(middle)}, nil), Options{Survey: NewSurvey(places, 0), Angle: 70}, traces)

		// The angle of incidence under the middle follows from the offset.
		opening := 0.0
		for depth*(math.Tan(opening+math.Asin(sin))+math.Tan(opening-math.Asin(sin))) < c.offset {
			opening += 1e-4
		}
		if e := misfit(m.Samples(0, 0), wavelet(2*depth/testVelocity, 1/(cos*math.Cos(opening)))); e > 0.04 {
			t.Errorf("dip %g, offset %g: the image is off by %.3f", c.dip, c.offset, e)
		}
	}
}

func TestPlaneInAVolume(t *testing.T) {
	if testing.Short() {
		t.Skip("sums many traces")
	}
	const n, step, offset = 61, 15.0, 300.0
	var places []Point
	var traces []Trace
	for i := range n * n {
		p := r2.Rotate(Point{X: step * float64(i%n-n/2), Y: 0.9 * step * float64(i/n-n/2)}, 0.4, Point{})
		places, traces = append(places, p), append(traces, pulse(p, Point{Y: offset / 2}, math.Hypot(0.3, offset/testVelocity)))
	}
	m := migrate(imageOf(testGrid, []Point{{}}, nil), Options{Survey: NewSurvey(places, 0), Angle: 45}, traces)
	from, to := 60, 90 // above this lies what the edge of the aperture leaves
	if e := misfit(m.Samples(0, 0)[from:to], wavelet(0.3, math.Hypot(1, offset/testVelocity/0.3))[from:to]); e > 0.05 {
		t.Errorf("the image is off by %.3f", e)
	}
}

// frequencySum is Wang's eq. 9 as it stands, stabilised and with 2-D weights, for one
// sample of the image. Traces lie dx apart.
func frequencySum(traces []Trace, spectra [][]complex128, dx float64, p Point, time, invQ float64, o Options) (sum float64) {
	stabiliser := attenuation.NewStabiliser(o.Gain)
	for i, trace := range traces {
		ts, tg := math.Hypot(time/2, r2.Norm(r2.Sub(trace.Source, p))/testVelocity), math.Hypot(time/2, r2.Norm(r2.Sub(trace.Receiver, p))/testVelocity)
		weight := dx * time / 2 / testVelocity * (ts/tg + tg/ts) / math.Sqrt(2*math.Pi*ts*tg*(ts+tg))
		n := float64(2*len(spectra[i]) - 2)
		for k, z := range spectra[i][:len(spectra[i])*3/4] {
			f := float64(k) / (n * trace.Dt)
			z *= cmplx.Rect(math.Sqrt(2*math.Pi*f), 2*math.Pi*f*(ts+tg)-math.Pi/4) * stabiliser.Inverse(f, (ts+tg)*invQ, o.FRef)
			sum += weight * 2 / n * real(z)
		}
	}
	return sum
}

// A diffractor lies under low Q, at a line whose Q rises to both sides.
func TestDeabsorptionUsesTheImagePointsQ(t *testing.T) {
	if testing.Short() {
		t.Skip("sums many traces")
	}
	const dx, time, offset, from, to = 10.0, 0.4, 200.0, 90, 112
	places := row(81, dx)
	point := places[40]
	invQ := func(p Point, t float64) float64 {
		return 1.0/200 + t/time/30*math.Exp(-r2.Norm2(r2.Sub(p, point))/(100*100))
	}
	recorder, fft := synthetic.NewRecorder(testGrid.NS, testGrid.Dt, synthetic.Ricker(testPeak)), dsp.NewFFT(512)
	recorder.FRef = testPeak
	var lossy, lossless []Trace
	var spectra [][]complex128
	for _, p := range places {
		trace := pulse(p, Point{X: 0.3 * offset, Y: 0.4 * offset}, 0)
		travel := math.Hypot(time/2, r2.Norm(r2.Sub(trace.Source, point))/testVelocity) + math.Hypot(time/2, r2.Norm(r2.Sub(trace.Receiver, point))/testVelocity)
		trace.Data = recorder.Arrivals(synthetic.Arrival{Time: travel, Amplitude: 1})
		lossless = append(lossless, trace)
		trace.Data = recorder.Arrivals(synthetic.Arrival{Time: travel, TStar: travel * invQ(point, time), Amplitude: 1})
		lossy, spectra = append(lossy, trace), append(spectra, fft.Forward(nil, dsp.Convert([]float64(nil), trace.Data)))
	}
	o := Options{Survey: NewSurvey(places, 0), Angle: 80, Gain: 50, FRef: testPeak}
	columns := []Point{point, places[43], places[0]}
	m := migrate(imageOf(testGrid, columns, invQ), o, lossy)
	var got []float32
	var want []float64
	for c, p := range columns[:2] {
		got = append(got, m.Samples(c, 0)[from:to]...)
		for i := from; i < to; i++ {
			t := float64(i) * testGrid.Dt
			want = append(want, frequencySum(lossy, spectra, dx, p, t, invQ(p, t), o))
		}
	}
	if e := misfit(got, want); e > 0.01 {
		t.Errorf("the image is %.4f from the frequency sum", e)
	}

	// Inverse Q before migration takes each trace's Q from its own midpoint.
	truth := migrate(imageOf(testGrid, columns[:1], nil), o, lossless).Samples(0, 0)[from:to]
	before := make([]float64, to-from)
	for i := range before {
		for k, p := range places {
			t := float64(from+i) * testGrid.Dt
			before[i] += frequencySum(lossy[k:k+1], spectra[k:k+1], dx, point, t, invQ(p, t), o)
		}
	}
	during, prior := misfit(got[:to-from], truth), misfit(before, truth)
	t.Logf("from the sum %.4f; from the lossless image: Q in migration %.3f, before it %.3f", misfit(got, want), during, prior)
	if during > 0.12 || prior < 0.5 {
		t.Errorf("from the lossless image: Q in migration %.3f, and before it %.3f", during, prior)
	}
}

// noise is a line of random traces at three offsets.
func noise(places []Point, grid Grid) []Trace {
	traces := make([]Trace, len(places))
	for i, p := range places {
		half := Point{X: 90 * float64(i%3), Y: 120 * float64(i%3)}
		traces[i] = Trace{Data: synthetic.Seed(1).Reflectivity(i, grid.NS), Dt: grid.Dt, T0: grid.T0, Source: r2.Sub(p, half), Receiver: r2.Add(p, half)}
	}
	return traces
}

func whole(m *Migrator, plane int) (samples []float32) {
	for c := range m.image.columns {
		samples = append(samples, m.Samples(c, plane)...)
	}
	return samples
}

func sloping(p Point, t float64) float64 { return (0.01 + 1e-5*(p.X-along(0).X)) * (1 + t/4) }

func TestKernelsAgree(t *testing.T) {
	places, grid := row(24, 25), Grid{NS: chunk + 37, Dt: 0.002}
	for _, dimensions := range []int{2, 3} {
		var want []float32
		for _, level := range simd.Available() {
			m := NewMigrator(imageOf(grid, places, sloping), Options{Survey: NewSurvey(places, dimensions), Angle: 50, Stretch: 1.5, Antialias: 1, Gain: 20})
			m.kernels = kernelsFor(level)
			for _, trace := range noise(places[:6], grid) {
				m.Add(trace)
			}
			if m.Flush(); want == nil {
				want = whole(m, 0)
			} else if e := misfit(whole(m, 0), want); !(e < 1e-3) {
				t.Errorf("%d-D: %v is %g from Go", dimensions, level, e)
			}
		}
	}
}

func TestPartsAddUpToTheWhole(t *testing.T) {
	places := row(40, 20)
	image, traces := imageOf(testGrid, places, sloping), noise(places, testGrid)
	o := Options{Survey: NewSurvey(places, 0), Angle: 50, Stretch: 1.5, Antialias: 1, Gain: 20, Threads: 1}
	want := whole(migrate(image, o, traces), 0)

	o.Threads = 5
	if !slices.Equal(whole(migrate(image, o, traces), 0), want) {
		t.Error("the image depends on the threads")
	}
	sum := func(parts ...[]float32) []float32 {
		for _, part := range parts[1:] {
			for i, v := range part {
				parts[0][i] += v
			}
		}
		return parts[0]
	}
	if e := misfit(sum(whole(migrate(image, o, traces[17:]), 0), whole(migrate(image, o, traces[:17]), 0)), want); e > 1e-6 {
		t.Errorf("two parts of the input add up to within %g", e)
	}
	o.Offsets = []float64{0, 280, 700}
	m := migrate(image, o, traces)
	if e := misfit(sum(whole(m, 0), whole(m, 1), whole(m, 2)), want); e > 1e-6 {
		t.Errorf("the gathers add up to within %g", e)
	}
	if !slices.Equal(whole(migrate(image, o, traces[1:2]), 0), make([]float32, len(want))) {
		t.Error("a trace at 300 m reached the plane for 0 m")
	}
}

func TestTrialsAreMigrationsWithConstantQ(t *testing.T) {
	places := row(12, 20)
	o := Options{Survey: NewSurvey(places, 0), Angle: 50, Antialias: 1, Gain: 20, Trials: []float64{0, 0.01, 0.03}}
	m := migrate(imageOf(testGrid, places, nil), o, noise(places, testGrid))
	o.Trials = nil
	for plane, invQ := range m.options.Trials {
		alone := migrate(imageOf(testGrid, places, func(Point, float64) float64 { return invQ }), o, noise(places, testGrid))
		if e := misfit(whole(m, plane), whole(alone, 0)); !(e < 1e-3) {
			t.Errorf("1/Q = %g: off by %g", invQ, e)
		}
	}
}

// The windows that skip work must lose nothing: each trace is tried on every sample.
func TestWindowsHoldAllThatHasWeight(t *testing.T) {
	var places []Point
	for i := range 15 * 15 {
		places = append(places, Point{X: 70 * float64(i%15), Y: 70 * float64(i/15)})
	}
	image := imageOf(testGrid, places, nil)
	for _, o := range []Options{{Angle: 20, Stretch: 1.2}, {Angle: 60, Stretch: 3}, {Angle: 80}, {Angle: 5}} {
		o.Survey = NewSurvey(places, 3)
		trace := Trace{Data: synthetic.Seed(1).Reflectivity(0, testGrid.NS), Dt: testGrid.Dt, Source: Point{X: 200, Y: 300}, Receiver: Point{X: 800, Y: 500}}
		m := migrate(image, o, []Trace{trace})
		b := &m.batch[:1][0]
		for c, place := range m.places {
			p, step := m.pairOf(b), r2.Sub(b.midpoint, place)
			p.sourceX, p.sourceY, p.receiverX, p.receiverY = float32(step.X-b.half.X), float32(step.Y-b.half.Y), float32(step.X+b.half.X), float32(step.Y+b.half.Y)
			p.slowness, p.weight = float32(1/testVelocity/b.tick), 1
			var r rays
			aimGo(&r, &p, image.columns[c].medium)
			for i, v := range m.Samples(c, 0) {
				if v == 0 && r.weight[i] > 0 {
					t.Fatalf("%+v: sample %d at %v was skipped", o, i, places[c])
				}
			}
		}
	}
}

func TestAntialiasingQuietsACoarseLine(t *testing.T) {
	places := row(41, 50)
	var traces []Trace
	for _, p := range places {
		traces = append(traces, pulse(p, Point{}, 0.7))
	}
	above := func(antialias float64) float64 {
		m := migrate(imageOf(testGrid, places[20:21], nil), Options{Survey: NewSurvey(places, 0), Angle: 70, Antialias: antialias}, traces)
		if peak := m.Samples(0, 0)[175]; peak < 0.75 || peak > 1.05 {
			t.Errorf("antialias %g: the plane's amplitude is %g", antialias, peak)
		}
		return synthetic.RMS(m.Samples(0, 0)[:155])
	}
	if with, without := above(1), above(0); with > without/5 {
		t.Errorf("noise above the plane is %g, and %g without anti-aliasing", with, without)
	}
}

func TestAnyAmplitudeLengthAndDelay(t *testing.T) {
	places := row(9, 20)
	for _, grid := range []Grid{{1, 0.004, 0}, {1, 0.004, 0.2}, {2, 0.004, 0}, {70, 0.004, -0.1}, {70, 0.002, 1}} {
		image, o := imageOf(grid, places, sloping), Options{Survey: NewSurvey(places, 0), Angle: 50, Antialias: 1, Gain: 30}
		want := whole(migrate(image, o, noise(places, grid)), 0)
		for _, scale := range []float32{1e-30, 1e30} {
			traces := noise(places, grid)
			for _, trace := range traces {
				for i := range trace.Data {
					trace.Data[i] *= scale
				}
			}
			for i, v := range whole(migrate(image, o, traces), 0) {
				if !(math.Abs(float64(v/scale-want[i])) <= 1e-3*synthetic.RMS(want)) {
					t.Fatalf("%+v times %g: sample %d is %g, want %g", grid, scale, i, v/scale, want[i])
				}
			}
		}
	}
}

func TestTraceAndImageMayBeSampledDifferently(t *testing.T) {
	places := row(201, 8)
	var traces []Trace
	for _, p := range places {
		trace := pulse(p, Point{}, 0.2)
		trace.T0 = 0.2
		traces = append(traces, trace)
	}
	grid := Grid{NS: 100, Dt: 0.002, T0: 0.3}
	want := make([]float64, grid.NS)
	for i := range want {
		want[i] = ricker(float64(i)*grid.Dt - 0.1)
	}
	m := migrate(imageOf(grid, places[100:101], nil), Options{Survey: NewSurvey(places, 0), Angle: 60}, traces)
	if e := misfit(m.Samples(0, 0), want); e > 0.03 {
		t.Errorf("the image is off by %.3f", e)
	}
}

func BenchmarkMigrate(b *testing.B) {
	places, grid := row(500, 12.5), Grid{NS: 1001, Dt: 0.004}
	traces := noise(places, grid)
	for i, invQ := range []func(Point, float64) float64{nil, func(Point, float64) float64 { return 0.01 }, sloping} {
		image := imageOf(grid, places, invQ)
		b.Run(fmt.Sprint("q=", []string{"none", "constant", "field"}[i]), func(b *testing.B) {
			for b.Loop() {
				migrate(image, Options{Survey: NewSurvey(places, 0), Angle: 40, Stretch: 2, Antialias: 1, Gain: 30}, traces)
			}
		})
	}
}

func BenchmarkKernels(b *testing.B) {
	places, grid := row(2, 12.5), Grid{NS: 1001, Dt: 0.004}
	m := migrate(imageOf(grid, places, sloping), Options{Survey: NewSurvey(places, 0), Angle: 40, Antialias: 1}, noise(places, grid)[:1])
	trace, image := &m.batch[:1][0], make([]float32, chunk)
	p, r := m.pairOf(trace), new(rays)
	p.sourceX, p.receiverX, p.halfTime, p.slowness, p.weight = 300, 800, 500, 0.5, 1
	for _, level := range simd.Available() {
		k := kernelsFor(level)
		b.Run("aim/"+level.String(), func(b *testing.B) {
			for b.Loop() {
				k.aim(r, &p, m.image.columns[0].medium[:chunk])
			}
		})
		b.Run("collect/"+level.String(), func(b *testing.B) {
			for b.Loop() {
				k.collect(image, r, trace.sums, 1)
			}
		})
	}
}
