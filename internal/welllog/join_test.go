package welllog

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
)

// The test well is vertical to 500 m and then leans by 60 degrees. Its rig is 30 m high, its
// sonic reads 400 us/m, and its check shots are 2 % slower.
func trueVertical(md float64) float64 { return min(md, 500) + max(md-500, 0)/2 }
func trueTime(md float64) float64     { return 1.02 * 400e-6 * trueVertical(md) }

// rows prints the values at each depth from 200 to 1000 m.
func rows(step float64, values ...func(md float64) float64) string {
	var b strings.Builder
	for md := 200.0; md <= 1000; md += step {
		for _, value := range values {
			fmt.Fprintf(&b, "%.9f\t", value(md))
		}
		b.WriteString("\n")
	}
	return b.String()
}

func times(factor float64, f func(float64) float64) func(float64) float64 {
	return func(md float64) float64 { return factor * f(md) }
}

func md(md float64) float64     { return md }
func subsea(md float64) float64 { return trueVertical(md) - 30 }
func sonic(float64) float64     { return 400 }
func lean(md float64) float64   { return min(max(md-499.5, 0), 1) * 60 }

var (
	bareLog     = "~C\nDEPT.M:\nDT.US/M:\n~A\n" + rows(1, md, sonic)
	surveyedLog = "~P\nEKB.M 30:\n~C\nDEPT.M:\nDT.US/M:\nTVD.M:\n~A\n" + rows(1, md, sonic, trueVertical)
	leaningLog  = "~C\nDEPT.M:\nDT.US/M:\nDEVI.DEG:\n~A\n" + rows(1, md, sonic, lean)
	verticalLog = "~C\nTVD.M:\nDT.US/M:\n~A\n" + rows(1, trueVertical, sonic)
	bothDepths  = "MD\tTVD SS\tOWT (s)\n" + rows(100, md, subsea, trueTime)
	alongOnly   = "depth\ttime\n" + rows(100, md, trueTime)
	subseaOnly  = "TVDSS\ttime\n" + rows(100, subsea, trueTime)
)

func readWell(las, shots string, c Choices) (*Well, error) {
	c.MaxGap = 5
	log, err := readLog(las, c)
	if err != nil {
		return nil, err
	}
	s, err := ParseShots(shots)
	if err != nil {
		return nil, err
	}
	return Join(log, s, c)
}

func TestEveryWayOfStatingDepthAndTimeGivesTheSameDrift(t *testing.T) {
	survey, err := ParseDeviation("MD\tInclination\tAzimuth\n"+rows(1, md, lean, sonic), 1)
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		las, shots string
		Choices
	}{
		"both depths":           {las: bareLog, shots: bothDepths},
		"TVD in the log":        {las: surveyedLog, shots: alongOnly},
		"inclination":           {las: leaningLog, shots: alongOnly},
		"subsea":                {las: surveyedLog, shots: subseaOnly},
		"elevations":            {las: surveyedLog, shots: "Z (m TVDSS)\tTWT\n" + rows(100, times(-1, subsea), times(-2000, trueTime))},
		"two-way, unsaid":       {las: surveyedLog, shots: rows(100, md, times(2, trueTime))},
		"milliseconds, unsaid":  {las: surveyedLog, shots: "Time\tDepth\n" + rows(100, times(1000, trueTime), md)},
		"feet":                  {las: surveyedLog, shots: "MD_ft\tTWT_ms\n" + rows(100, times(1/Foot, md), times(2000, trueTime))},
		"feet, by choice":       {surveyedLog, "md\ttime\n" + rows(100, times(1/Foot, md), trueTime), Choices{Length: Foot}},
		"corrected time":        {las: surveyedLog, shots: "Depth\tTime\tVertical time\n" + rows(100, md, times(1.1, trueTime), trueTime)},
		"a survey":              {bareLog, subseaOnly, Choices{Deviation: survey, Elevation: new(30.0)}},
		"vertical log":          {verticalLog, bothDepths, Choices{Elevation: new(30.0)}},
		"vertical log, survey":  {verticalLog, alongOnly, Choices{Deviation: survey}},
		"empty cells and nulls": {las: surveyedLog, shots: alongOnly + "250\t\n350\t-999.25\n450\tn/a\n"},
	} {
		w, err := readWell(c.las, c.shots, c.Choices)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		first, last := w.Levels[0], w.Levels[len(w.Levels)-1]
		if share := (last.Drift() - first.Drift()) / (last.Sonic - first.Sonic); math.Abs(share-0.02) > 5e-4 || len(w.Levels) < 8 {
			t.Errorf("%s: drift is %g of the sonic's time at %d levels", name, share, len(w.Levels))
		}
	}
}

func TestDoubtsNameTheirChoice(t *testing.T) {
	for name, c := range map[string]struct {
		las, shots string
		want       Choice
	}{
		"between one way and two":   {surveyedLog, rows(100, md, times(1.45, trueTime)), ChooseTimes},
		"two-way, headed one-way":   {surveyedLog, "md\towt\n" + rows(100, md, times(2, trueTime)), ChooseTimes},
		"feet, unsaid":              {surveyedLog, rows(100, times(1/Foot, md), trueTime), ChooseLength},
		"feet that pass for metres": {surveyedLog, rows(20, times(1/Foot, md), times(2, trueTime)), ChooseLength},
		"no overlap":                {bareLog, "md (m),time\n4000,1\n5000,2\n", ChooseLength},
		"no elevation":              {bareLog, subseaOnly, ChooseElevation},
		"no survey":                 {verticalLog, alongOnly, ChooseDeviation},
		"half a survey":             {"~C\nDEPT.M:\nDT.US/M:\nDEVI.DEG:\n~A\n600 400 60\n900 400 60\n", subseaOnly, ChooseDeviation},
	} {
		_, err := readWell(c.las, c.shots, Choices{})
		if d, ok := errors.AsType[*Doubt](err); !ok || d.Settle != c.want {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestASecondDepthIsNotTakenForTime(t *testing.T) {
	if _, err := ParseShots("md,tvd\n300,280\n400,380\n"); err == nil || !strings.Contains(err.Error(), "a column time") {
		t.Errorf("got %v", err)
	}
}

func TestAMistypedCheckShotIsNamed(t *testing.T) {
	if _, err := readWell(surveyedLog, alongOnly+"450\t1.836\n", Choices{}); err == nil || !strings.Contains(err.Error(), "1.836 s at 450 m") {
		t.Errorf("got %v", err)
	}
}

func TestTwoCloseLevelsDoNotSetTheSlopeBeyond(t *testing.T) {
	s := Series{[]float64{0, 0.1, 100, 100.1}, []float64{0, 0.5, 100, 100.1}}
	if above, below := s.At(-50), s.At(200); math.Abs(above+50) > 1e-9 || math.Abs(below-200) > 0.5 {
		t.Errorf("got %g and %g", above, below)
	}
}

func TestTimeFollowsTheSonicBetweenCheckShots(t *testing.T) {
	const las = "~C\nDEPT.M:\nDT.US/M:\nRHOB.G/C3:\nDTS.US/M:\n~A\n100 500 2 1000\n150 500 2 1000\n150.001 250 2.5 500\n200 250 2.5 500\n"
	w, err := readWell(las, "100,0.1\n200,0.13825\n300,0.2\n", Choices{}) // 2 % slower
	if err != nil {
		t.Fatal(err)
	}
	for depth, want := range map[float64]float64{50: 0.05, 150: 0.125375, 200: 0.13825, 250: 0.169125} {
		if got := w.Time(depth); math.Abs(got-want) > 1e-6 {
			t.Errorf("%g m: got %g s, want %g", depth, got, want)
		}
	}
	if got := w.Interfaces(w.Span())[1].Coefficient; math.Abs(got-6.0/14) > 1e-12 { // 4000 to 10000
		t.Errorf("coefficient %g", got)
	}
	if got := w.VsOverVp(w.Span()); math.Abs(got-0.5) > 1e-12 {
		t.Errorf("Vs/Vp %g", got)
	}
}

func FuzzShots(f *testing.F) {
	for _, text := range []string{bothDepths, alongOnly, subseaOnly, "Depth (m);Time (ms)\n300;120,5\n400;161\n", "md,inc\n0,0\n900,20\n"} {
		f.Add(text)
	}
	log, _ := readLog("~P\nEKB.M 30:\n~C\nDEPT.M:\nDT.US/M:\n~A\n"+rows(50, md, sonic), Choices{})
	f.Fuzz(func(t *testing.T, text string) {
		if path, err := ParseDeviation(text, 1); err == nil {
			if w, err := Unshot(log, 0.1, 0, Choices{Deviation: path}); err == nil {
				checkWell(t, w)
			}
		}
		if shots, err := ParseShots(text); err == nil {
			if w, err := Join(log, shots, Choices{}); err == nil {
				checkWell(t, w)
			}
		}
	})
}
