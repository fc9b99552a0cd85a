package main

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"suq/flow"
	"suq/internal/dsp"
	"suq/internal/synthetic"
	"suq/internal/testkit"
	"suq/sutrace"
)

const ns, dt, spacing, places, speed = 150, 0.004, 20.0, 41, 2000.0

// line returns a trace at each place for each offset, of a flat reflector at 0.4 s under Q = 40.
func line(offsets ...float64) (traces []*sutrace.Trace) {
	recorder := synthetic.NewRecorder(ns, dt, synthetic.Ricker(25))
	for _, offset := range offsets {
		time := math.Hypot(0.4, offset/speed)
		data := recorder.Arrivals(synthetic.Arrival{Time: time, TStar: time / 40, Amplitude: 1})
		for i := range places {
			trace := sutrace.NewTrace(ns, dt)
			copy(trace.Data, data)
			trace.SetInt(sutrace.CDP, i+1)
			trace.Set(sutrace.Offset, offset)
			trace.Set(sutrace.Sx, spacing*float64(i)-offset/2)
			trace.Set(sutrace.Gx, spacing*float64(i)+offset/2)
			traces = append(traces, trace)
		}
	}
	return traces
}

func changed(traces []*sutrace.Trace, change func(*sutrace.Trace)) []*sutrace.Trace {
	for _, trace := range traces {
		change(trace)
	}
	return traces
}

func velocities(v float32) []*sutrace.Trace {
	return changed(line(0), func(t *sutrace.Trace) { t.Data = slices.Repeat([]float32{v}, ns) })
}

func setting(word sutrace.Word, value int) func(*sutrace.Trace) {
	return func(t *sutrace.Trace) { t.SetInt(word, value) }
}

func unplace(t *sutrace.Trace) {
	t.SetInt(sutrace.Sx, 0)
	t.SetInt(sutrace.Gx, 0)
}

// run returns the image, which is nil on a failure, and the messages.
func run(t *testing.T, data, vfile []*sutrace.Trace, words ...string) (image []*sutrace.Trace, messages string) {
	p := flow.New("suqmig", "")
	var stdout, stderr bytes.Buffer
	words = append([]string{"vfile=" + testkit.File(t, "file", testkit.Encode(t, vfile...))}, words...)
	if p.Run(words, bytes.NewReader(testkit.Encode(t, data...)), &stdout, &stderr, declare(p).migrate) != 0 {
		return nil, stderr.String()
	}
	r, err := sutrace.NewReader(&stdout, sutrace.Options{})
	if err == nil {
		err = flow.Each(r, func(trace *sutrace.Trace) error {
			image = append(image, trace.Clone())
			return nil
		})
	}
	if err != nil {
		t.Fatal(err)
	}
	return image, stderr.String()
}

func quietly(t *testing.T, data, vfile []*sutrace.Trace, words ...string) []*sutrace.Trace {
	t.Helper()
	image, messages := run(t, data, vfile, words...)
	if messages != "" {
		t.Fatalf("%v: %s", words, messages)
	}
	return image
}

func TestGathersAreFlatAndRestored(t *testing.T) {
	image := quietly(t, line(0, 200, 220), velocities(speed), "q=40", "gain=60", "offsets=0,200,900", "format=segy")
	if len(image) != 3*places {
		t.Fatalf("%d traces", len(image))
	}
	for i, want := range []struct{ offset, fold int }{{0, 1}, {200, 2}, {900, 0}} {
		trace := image[3*(places/2)+i]
		if trace.Int(sutrace.CDP) != places/2+1 || trace.Int(sutrace.Offset) != want.offset || math.Abs(float64(trace.Data[100])-float64(want.fold)) > 0.08*float64(want.fold) {
			t.Errorf("cdp %d, offset %d has amplitude %g; want %+v", trace.Int(sutrace.CDP), trace.Int(sutrace.Offset), trace.Data[100], want)
		}
	}
}

func TestWaysToGiveOneGeometryAgree(t *testing.T) {
	const foot = 0.3048
	data := func() []*sutrace.Trace { return line(0, 200) }
	backward := data()
	slices.Reverse(backward)
	inFeet := func(t *sutrace.Trace) {
		t.SetInt(sutrace.Scalco, -1000)
		t.SetScaled(sutrace.Sx, t.Get(sutrace.Sx)/foot)
		t.SetScaled(sutrace.Gx, t.Get(sutrace.Gx)/foot)
		t.Set(sutrace.Offset, t.Get(sutrace.Offset)/foot)
	}
	want := quietly(t, data(), velocities(speed), "q=40")
	for name, got := range map[string][]*sutrace.Trace{
		"any order": quietly(t, backward, velocities(speed), "q=40"),
		"dx":        quietly(t, changed(data(), unplace), changed(velocities(speed), unplace), "q=40", "dx=20"),
		"feet":      quietly(t, changed(data(), inFeet), changed(velocities(speed/foot), inFeet), "q=40", "units=ft"),
		"like":      quietly(t, data(), velocities(speed)[3:4], "q=40", "like="+testkit.File(t, "file", testkit.Encode(t, line(0)...))),
	} {
		for i := range want {
			for k, v := range want[i].Data {
				if math.Abs(float64(got[i].Data[k]-v)) > 0.01 {
					t.Fatalf("%s: trace %d, sample %d is %g, want %g", name, i+1, k, got[i].Data[k], v)
				}
			}
		}
	}
}

func TestCutOffsFollowThePlace(t *testing.T) {
	at60Hz := func(cdp int, words ...string) float64 {
		trace := quietly(t, line(0), velocities(speed), append(words, "angle=10")...)[cdp-1]
		return math.Sqrt(dsp.NewFFT(250).Power(nil, dsp.Convert([]float64(nil), trace.Data))[60])
	}
	table := "cutoffs=" + testkit.File(t, "file", []byte("cdp,t1,t2,fmax\n20,0,1,30\n22,0,1,120\n"))
	for _, c := range []struct {
		name      string
		got, want float64
	}{
		{"above the table's cut-off", at60Hz(10, "q=40", table), at60Hz(10)},
		{"below the table's cut-off", at60Hz(32, "q=40", table), at60Hz(32, "q=40")},
		{"above fmax", at60Hz(32, "q=40", table, "fmax=30"), at60Hz(32)},
	} {
		if math.Abs(c.got/c.want-1) > 0.2 { // the full gain is 6.6
			t.Errorf("%s, the amplitude is %g, want %g", c.name, c.got, c.want)
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	sparse := changed(velocities(speed), setting(sutrace.Scalco, 10))
	aside := func(y int) []*sutrace.Trace {
		return changed(changed(line(0), setting(sutrace.Sy, y)), setting(sutrace.Gy, y))
	}
	for _, c := range []struct {
		data, vfile []*sutrace.Trace
		fatal       bool
		message     string
	}{
		{changed(line(200), unplace), velocities(speed), true, "trace 1 has no coordinates"},
		{changed(line(0), unplace), velocities(speed), true, "trace 2 has no coordinates"},
		{line(0), changed(velocities(speed), unplace), true, "no coordinates tell the traces apart"},
		{changed(line(0), setting(sutrace.Counit, 2)), velocities(speed), true, "angles"},
		{line(0), velocities(2), true, "km/s"},
		{line(0), velocities(0), true, "above zero"},
		{changed(line(0), func(t *sutrace.Trace) { t.Data[100] = 3e38 }), velocities(speed), true, "overflows"},
		{changed(line(200), setting(sutrace.Scalco, -10)), velocities(speed), false, "offset disagrees"},
		{aside(300), velocities(speed), false, "dims=3"},
		{aside(3000), velocities(speed), false, "no trace is near enough"},
		{line(0), sparse, false, "200 m apart"},
	} {
		if image, messages := run(t, c.data, c.vfile, "q=40"); (image == nil) != c.fatal || !strings.Contains(messages, c.message) {
			t.Errorf("want %q, fatal %v; got %d traces and %q", c.message, c.fatal, len(image), messages)
		}
	}
}
