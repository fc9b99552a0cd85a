package modules_test

import (
	"math"
	"testing"

	"suq/sutrace"
)

// Radar times are ten million times shorter, and its velocities as much higher.
func TestQDoesNotDependOnTheScaleOfTime(t *testing.T) {
	d := newDesk(t)
	for _, c := range []struct{ input, seismic, radar string }{
		{smallLine, "suqest window=0.256", "suqest window=0.256e-7"},
		{smallGather, "suqest mode=cmp tint=0.5,0.9 vint=1508,2000", "suqest mode=cmp tint=5e-8,9e-8 vint=1.508e10,2e10"},
	} {
		input := d.run(c.input, nil)
		if e := d.misfit(d.run(c.radar+" dt=2e-10", input), d.run(c.seismic, input)); !(e < 0.01) {
			t.Errorf("%s: off by %.2g", c.radar, e)
		}
	}
}

func TestDepthsInFeet(t *testing.T) {
	d := newDesk(t)
	velocities := d.run(smallLine+" out=velocity", nil)
	d.write("m.su", velocities)
	d.write("ft.su", d.edit(velocities, eachSample(func(v float32) float32 { return v / 0.3048 })))
	metres := d.run("suqinterp vfile=m.su domain=depth dz=30.48 nz=30", nil)
	feet := d.run("suqinterp vfile=ft.su domain=depth dz=100 nz=30 units=ft", nil)
	asTime := func(stream []byte) []byte {
		for at := 0; at < len(stream); at += 240 + 4*30 {
			stream[at+29] = sutrace.TridSeismic
		}
		return stream
	}
	if e := d.misfit(asTime(feet), asTime(metres)); !(e < 1e-4) {
		t.Errorf("off by %.2g", e)
	}
}

func TestLonePickIsHonouredAtItsCoordinates(t *testing.T) {
	d := newDesk(t)
	d.write("v.su", d.edit(d.run(smallLine, nil), func(t *sutrace.Trace) {
		eachSample(func(float32) float32 { return float32(2000 + 40*t.Number) })(t)
	}))
	d.write("pick.csv", []byte("cdp,x,y,t1,t2,q\n40,487.5,1000,0,1,80\n"))
	if q := d.unpack(d.run("suqinterp picks=pick.csv vfile=v.su", nil))[39].Data[100]; math.Abs(float64(q)-80) > 0.1 {
		t.Errorf("Q is %g", q)
	}
}
