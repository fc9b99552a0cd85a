package velocity

import (
	"math"
	"strings"
	"testing"
)

func TestDixGoesBothWays(t *testing.T) {
	layers := Function{Times: []float64{0, 1, 1.5}, Values: []float64{2000, 3000, 2500}}
	rms := make([]float32, 501)
	SampleRMS(rms, layers, 0, 0.004)
	if want := math.Sqrt((4e6*1 + 9e6*0.5 + 6.25e6*0.5) / 2); math.Abs(float64(rms[500])-want) > 0.01 || rms[0] != 2000 {
		t.Errorf("RMS runs from %g to %g, want %g", rms[0], rms[500], want)
	}
	f, err := FromSamples(rms, 0, 0.004, 1, true)
	if err != nil {
		t.Fatal(err)
	}
	got, want := make([]float64, 500), make([]float64, 500)
	if SampleInterval(got, f, 0, 0.004) != nil || SampleInterval(want, layers, 0, 0.004) != nil {
		t.Fatal("refused")
	}
	for i := range got {
		if math.Abs(got[i]-want[i]) > 1 {
			t.Fatalf("sample %d: %g, want %g", i, got[i], want[i])
		}
	}
}

func TestRMSPicksAreLinearBetweenAndConstantBeyond(t *testing.T) {
	var got [5]float64
	SampleRMS(got[:], Function{Times: []float64{1, 3}, Values: []float64{2000, 3000}, RMS: true}, 0, 1)
	if got != [5]float64{2000, 2000, 2500, 3000, 3000} {
		t.Error(got)
	}
}

func TestImpossibleVelocitiesAreNamed(t *testing.T) {
	for v, says := range map[float32]string{0: "above zero", 2.5: "km/s"} {
		if _, err := FromSamples([]float32{v}, 0, 0.004, 1, false); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%g: %v", v, err)
		}
	}
	if _, err := (Function{Times: []float64{1, 1.1}, Values: []float64{3000, 2000}, RMS: true}).Intervals(); err == nil {
		t.Error("an imaginary interval velocity was taken")
	}
}
