package modules_test

import (
	"bytes"
	"slices"
	"testing"

	"suq/sutrace"
)

func TestCompensationRestoresTheLosslessLine(t *testing.T) {
	d := newDesk(t)
	const model = "suqmod model=line traces=40 ns=500 wavelet=bandpass f=5,10,40,55 lensq=40"
	d.write("q.su", d.run(model+" out=q", nil))
	line, lossless := d.run(model, nil), d.run(model+" out=lossless", nil)
	// The gain amplifies the step at which a record ends.
	misfit := func(got []byte) float64 {
		return d.misfit(got, d.edit(lossless, func(t *sutrace.Trace) { t.SetSampling(0, t.Dt, 450) }))
	}
	before, after := misfit(line), misfit(d.run("suinvq qfile=q.su gain=60 keepmute=0", line))
	if before < 0.5 || after > 0.05 {
		t.Errorf("misfit %.2f before and %.2f after", before, after)
	}
}

func TestCompensationIsLinear(t *testing.T) {
	d := newDesk(t)
	const command = "suinvq q=50 keepmute=0"
	sum := func(a, b []byte) []byte {
		other := d.unpack(b)
		return d.edit(a, func(t *sutrace.Trace) {
			for i, v := range other[t.Number-1].Data {
				t.Data[i] = 2*t.Data[i] - 3*v
			}
		})
	}
	a, b := d.run(smallLine+" seed=1", nil), d.run(smallLine+" seed=2", nil)
	if e := d.misfit(d.run(command, sum(a, b)), sum(d.run(command, a), d.run(command, b))); e > 1e-5 {
		t.Errorf("off by %.2g", e)
	}
}

// Each pair of commands gives one Q in two ways, for the trace with cdp 30.
func TestWaysOfGivingQAgree(t *testing.T) {
	d := newDesk(t)
	trace := d.unpack(d.run(smallLine, nil))[29]
	trace.SetInt(sutrace.Tracf, 300)
	input := d.pack([]*sutrace.Trace{trace})
	qTrace := func(cdp int, q ...float32) *sutrace.Trace {
		t := sutrace.NewTrace(len(q), 0.05)
		t.SetInt(sutrace.CDP, cdp)
		t.SetInt(sutrace.Tracf, 10*cdp)
		copy(t.Data, q)
		return t
	}
	d.write("ends.su", d.pack([]*sutrace.Trace{qTrace(10, 30), qTrace(31, 0), qTrace(50, 60)}))
	d.write("twice.su", d.pack([]*sutrace.Trace{qTrace(30, 30), qTrace(30, 60)}))
	d.write("gaps.su", d.pack([]*sutrace.Trace{qTrace(1, 0, 30, 0, 60, 10000)}))
	d.write("a.yaml", []byte("qcdp: [10, 50]\ntq: [[0], [0, 1]]\nq: [[30], [60, 60]]\n"))
	d.write("file.yaml", []byte("qfile: gaps.su\n"))
	d.write("cut.csv", []byte("cdp,t1,t2,fmax\n10,0,1,50\n50,0,1,70\n"))
	for _, pair := range [][2]string{
		{"q=40", "q=99 q=40"},
		{"q=40", "qfile=ends.su"},
		{"q=40", "qfile=ends.su key=tracf"},
		{"q=40", "qcdp=10,50 q=30 q=60"},
		{"q=40", "config=a.yaml"},
		{"q=40", "config=file.yaml q=40"},
		{"q=60", "qcdp=1,2 q=30 q=60"},
		{"q=40", "q=40 vint=2000"},
		{"tq=0,0.1,0.15,0.2 q=30,40,60,inf", "qfile=gaps.su"},
		{"tq=0,0.5 q=30,60", "tq=0.5,1 q=30,40 qtype=effective"},
		{"tq=0,0.3 q=inf,40", "q=40 twater=0.3"},
		{"tq=0,0.3 q=inf,40", "qfile=ends.su twaterkey=tracf"},
		{"q=40 fmax=60", "q=40 cutoffs=cut.csv fmax=60"},
	} {
		if e := d.misfit(d.run("suinvq "+pair[1], input), d.run("suinvq "+pair[0], input)); !(e < 1e-3) {
			t.Errorf("%s and %s differ by %.2g", pair[0], pair[1], e)
		}
	}
	line := d.run(smallLine, nil)
	if e := d.misfit(d.run("suinvq qfile=twice.su", line), d.run("suinvq q=40", line)); !(e < 1e-3) {
		t.Errorf("two Q traces at one place are not averaged: %.2g", e)
	}
	if e := d.misfit(d.run("suinvq q=41", input), d.run("suinvq q=40", input)); e < 0.01 {
		t.Errorf("Q matters too little to test: %.2g", e)
	}
}

func TestPrestackSamplesTakeTheQOfTheirZeroOffsetTime(t *testing.T) {
	d := newDesk(t)
	// At 1,200 m and 2,000 m/s, the reflection from 0.8 s comes at 1 s.
	far := d.edit(d.run(smallLine, nil), func(t *sutrace.Trace) { t.SetInt(sutrace.Offset, -1200) })
	for _, velocities := range []string{"vint=2000", "tnmo=0,2 vnmo=2000,2000 smute=1.5", "units=ft vint=2000"} {
		for _, t := range d.unpack(d.run("suinvq q=40 twater=0.8 "+velocities, far))[:1] {
			in := d.unpack(far)[0].Data
			if !slices.Equal(t.Data[:448], in[:448]) || d.misfit(d.pack([]*sutrace.Trace{t}), far[:2640]) < 0.01 {
				d.Errorf("%s: compensation does not start at 1 s", velocities)
			}
		}
	}
}

func TestMutesAndDeadTracesPass(t *testing.T) {
	d := newDesk(t)
	input := d.edit(d.run(smallLine, nil), func(t *sutrace.Trace) {
		if clear(t.Data[:200]); t.Number == 1 {
			t.SetInt(sutrace.Trid, sutrace.TridDead)
		}
	})
	kept, free := d.run("suinvq q=40", input), d.run("suinvq q=40 keepmute=0", input)
	if !bytes.Equal(kept[:2640], input[:2640]) || d.unpack(kept)[1].Data[199] != 0 || d.unpack(free)[1].Data[199] == 0 {
		t.Error("a dead trace or a mute changed, or keepmute=0 did nothing")
	}
}

func TestTraceWithoutCoordinatesIsPlacedByItsCDP(t *testing.T) {
	d := newDesk(t)
	const model = "suqmod model=line traces=600 ns=200"
	far := func(t *sutrace.Trace) { t.SetScaled(sutrace.Sy, 6e6); t.SetScaled(sutrace.Gy, 6e6) }
	d.write("q.su", d.edit(d.run(model+" out=q", nil), far))
	line := d.edit(d.run(model, nil), far)
	patchy := d.edit(line, func(t *sutrace.Trace) {
		for _, w := range []sutrace.Word{sutrace.Sx, sutrace.Sy, sutrace.Gx, sutrace.Gy} {
			if t.Number > 290 { // past the traces that choose the key
				t.Set(w, 0)
			}
		}
	})
	if e := d.misfit(d.run("suinvq qfile=q.su", patchy), d.run("suinvq qfile=q.su", line)); e != 0 {
		t.Errorf("off by %.2g", e)
	}
}
