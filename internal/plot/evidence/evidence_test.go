package evidence

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"suq/internal/table"
	"suq/internal/testkit"
)

func expect(t *testing.T, got any, want string) {
	t.Helper()
	if text := fmt.Sprint(got); text != want {
		t.Errorf("got %s, want %s", text, want)
	}
}

func TestPlacesAreChosenAndNamed(t *testing.T) {
	names := func(c Choice, cdp func(i int) int) (names []string) {
		text := "trace,cdp,t1,t2,q\n"
		for i := range 8 {
			text += fmt.Sprintf("%d,%d,0,1,50\n%[1]d,%[2]d,1,2,80\n", 1+10*i, cdp(i))
		}
		profiles, _, err := Profiles(testkit.Must(table.Parse(text))(t), c)
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range profiles {
			names = append(names, p.Name)
			expect(t, len(p.Layers), "2")
		}
		return names
	}
	rising, constant := func(i int) int { return 500 + 10*i }, func(int) int { return 1 }
	expect(t, names(Choice{Most: 2}, rising), "[CDP 520 CDP 560]")
	expect(t, names(Choice{At: []float64{9000, 512, 511}}, rising), "[CDP 570 CDP 510]")
	expect(t, names(Choice{At: []float64{33}}, constant), "[Trace 31]")
}

func TestFitIsThatOfThePlaceAndTime(t *testing.T) {
	const text = `trace,t1,t2,invq,invq_sd,status,f,upper,lower,fitted,trial_invq,misfit
1,0.5,1,0.02,0.001,ok,10,9,9,,,
21,0.5,1,0.0125,0.001,ok,10,4,2,-0.7,0.01,3
21,0.5,1,0.0125,0.001,ok,20,4,1,,,
21,0.5,1,0.0125,0.001,ok,,,,,0.02,5
21,1,1.5,0.001,0.002,bound,10,9,9,,,
`
	fit := testkit.Must(Fit(text, Choice{At: []float64{20}}, 0.8))(t)
	expect(t, fit.Name+"; "+fit.Estimate.String(), "Trace 21, 0.5–1 s; Q = 80 (95 %: 69.2 to 94.9)")
	expect(t, [][]float64{fit.Frequency, fit.Lower, fit.Fitted, fit.InvQ, fit.Misfit}, "[[10 20] [2 1] [-0.7 NaN] [0.01 0.02] [3 5]]")
	expect(t, testkit.Must(Fit(text, Choice{Most: 1}, math.NaN()))(t).Estimate, "Q above 203: not told apart from no attenuation")
}

func TestScoresAreSortedByTrial(t *testing.T) {
	scans := testkit.Must(Scans("trace,t1,t2,trial_invq,score,pick_invq\n7,0,1,0.02,5,0.015\n7,0,1,0.01,6,0.015\n7,1,2,0.01,1,\n", Choice{Most: 1}))(t)
	expect(t, scans, "[{ 7 [{0 1 [0.01 0.02] [6 5] 0.015 NaN} {1 2 [0.01] [1] NaN NaN}]}]")
}

func TestDriftBreaksWithTheLog(t *testing.T) {
	stretches := testkit.Must(Drift("z;drift;fit;stretch\n100;0,001;0;1\n200;0,002;;1\n250;;;1\n400;0;0;2\n"))(t)
	expect(t, stretches, "[{[100 200] [0.001 0.002] [0 NaN]} {[400] [0] [0]}]")
}

func TestWrongTablesAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"t1,t2,q\n0,1,50\n":                        "no column v; this picture is drawn from the file that suqinterp regression= writes",
		"v,q,alpha,beta\n2000,50,11,2\n1,x,11,2\n": "line 3, column q",
		"v,q,alpha,beta\n2000,50,-1,2\n":           "positive alpha",
		"v,q,alpha,beta\n0,50,11,2\n":              "no pick",
		"v (km/s),q,alpha,beta\n2,50,11,2\n":       "v (km/s) has a unit",
	} {
		if _, err := Regression(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
	if law := testkit.Must(Regression("v,q,alpha,beta\n2000,50,11,2\n3000,,11,2\n"))(t); !slices.Equal(law.Velocity, []float64{2000}) {
		t.Errorf("the velocities are %v", law.Velocity)
	}
}
