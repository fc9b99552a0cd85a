package welllog

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

const (
	plainHead = "~Version\nVERS. 2.0 : CWLS\nWRAP. NO :\n~Well\nSTRT.M 100 :\nNULL. -999.25 :\n"
	curves    = "~Curve\nDEPT.M : depth\nGR.API :\nDT.US/M : sonic\n"
	plainData = "~A\n100 1.5 400\n101 -999.25 500\n102 3.5 -999.25\n103 4.5 250\n"
)

// sameLogs all hold a slowness of 400, 500 and 250 us/m at 100, 101 and 103 m.
var sameLogs = map[string]string{
	"plain":            plainHead + curves + plainData,
	"upward":           plainHead + curves + "~A\n103 4.5 250\n102 3.5 -999.25\n101 2 500\n100 1.5 400\n",
	"repeated depth":   plainHead + curves + "~A\n100 1 390\n100 1 410\n101 2 500\n103 4 250\n",
	"lower case":       strings.ToLower(plainHead + curves + plainData),
	"version 1.2":      "~V\n VERS. 1.2:\n~W\n NULL. -1.5:\n WELL. WELL: A 1.5\n" + curves + "~Other\n see 3.5: x\n~A DEPT GR DT\n100 1 400\n101 1 500\n102 1 -1.5\n103 1 250",
	"wrapped":          "~V\nWRAP. YES :\n" + curves + "~A\n100\n1.5 400\n101\n2\n500\n# note\n103\n4.5 250\n",
	"wrapped, unsaid":  plainHead + curves + "~A\n100\n1.5 400\n101\n2 500\n103\n4.5 250\n",
	"said, unwrapped":  "~V\nWRAP. YES :\n" + curves + plainData,
	"tabs, empty cell": plainHead + curves + "~A\n100\t\t400\n101\t2\t500\n102\t3\t\n103\t4\t250\n",
	"decimal commas":   plainHead + curves + "~A\n100,0 1,5 400,0\n101,0 2,0 500,0\n102,0 2,0 -999,25\n103,0 4,5 250,0\n",
	"semicolons":       plainHead + curves + "~A;;\n100;1,5;400;\n101;2;500,0;\n;;;\n103;4,5;250;\n",
	"comma and space":  plainHead + curves + "~A\n100, 1.5, 400\n101, 2, 500\n103, 4.5, 250\n",
	"full columns":     plainHead + curves + "~A\n100.00-999.25 4.0E+2\n101.00 2 5000e-1\n102.00-999.25-999.25\n103 4 2.5D2\n",
	"null words":       plainHead + curves + "~A\nDEPT GR DT\n100 x 400\n101 2 500\n101.5 2 NaN\n102 2 *****\n102.2 2 0\n102.5 2 -9999\n103 2 250\n",
	"dates":            plainHead + curves + "~A\n100 2020-01-02 400\n101 \"a b\" 500\n103 1-2 250\n",
	"velocity":         plainHead + "~C\nDEPTH.metres:\nVp.km/s:\n~A\n100 2.5\n101 2\n103 4\n",
	"per foot":         plainHead + "~C\nDEPT. :\nDTCO .\u00b5s/ft :\n~A\n100 121.92\n101 152.4\n103 76.2\n",
	"feet":             "~C\nDEPT.F :\nAC. USEC/M :\n~A\n328.0839895 400\n331.3648294 500\n337.9265092 250\n",
	"empty first pick": plainHead + "~C\nDEPT.M:\nDTCO.US/F:\nDT_S.US/M:\nDT:2.US/M: run 2\n~A\n100 -999.25 900 400\n101 -999.25 900 500\n103 -999.25 900 250\n",
	"run together":     plainHead + curves + "~A\n100   1.5   400\n1011234.5500.00\n102   3.5******\n103         250\n",
	"named run":        "~Phase_Definition_A\nDEPT.M:\nDT.US/M:\n~Phase_data_A | Phase_Definition_A\n100 400\n101 500\n103 250\n",
	"version 3": "~Version\nVERS. 3.0 :\nDLM . COMMA :\n~Well\nNULL. -999.25 :\n~Log_Parameter\nRUNS. 1 : {I}\n" +
		"~Log_Definition\nDEPT.M : {F}\nLITH. : {S}\nDT.US/M : {F} | RUNS\n" +
		"~Core_Definition\nCORT.M :\nPERM.MD :\n~Core_Data | Core_Definition\n1,2,3\n" +
		"~Log_Data[1] | Log_Definition\n100,\"sand, fine\",400\n101,grey shale,500\n102,,\n103,,250\n",
}

func readLog(text string, c Choices) (*Log, error) {
	las, err := ParseLAS(text)
	if err != nil {
		return nil, err
	}
	return NewLog(las, c)
}

func TestLogsAsTheyCome(t *testing.T) {
	for name, text := range sameLogs {
		log, err := readLog(text, Choices{MaxGap: 10})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if s := log.Slowness; !floats.EqualApprox(s.X, []float64{100, 101, 103}, 1e-8) ||
			!floats.EqualApprox(s.Y, []float64{400e-6, 500e-6, 250e-6}, 1e-12) {
			t.Errorf("%s: got %v", name, s)
		}
	}
}

func TestBadLogsAreRefusedForTheirFault(t *testing.T) {
	for text, want := range map[string]string{
		"depth,time\n1,2\n":                                         "not a LAS file",
		plainHead + curves:                                          "no data",
		plainHead + plainData:                                       "before a ~Curve section",
		plainHead + curves + "~A\n100 1 400\n101 2":                 "line 13: a depth has 2 values",
		plainHead + curves + "~A\n100\n1 400\n101\n2\n":             "end after 2 of",
		plainHead + curves + "~A\n100\n1\n101\n2 400\n102\n1 2\n":   "line 15 should hold a depth alone",
		plainHead + curves + "~A\n100 1 400\n101 2 4O0\n":           `line 13, curve DT: "4O0"`,
		plainHead + curves + "~A\n100 1 -999.25\n101 2 -999.25\n":   "all 2 are null",
		plainHead + curves + "~A\n100 1 0.4\n101 2 0.5\n":           "most values of DT",
		plainHead + "~C\nDEPT.M:\nGR.API:\n~A\n1 2\n":               "the curves are DEPT, GR",
		plainHead + "~C\nDEPT.M:\nDT.:\n~A\n1 200\n2 200\n":         "the unit of DT",
		plainHead + "~C\nTIME.MS:\nDT.US/M:\n~A\n1 200\n2 200\n":    "sampled in time",
		"~C\nDEPT.:\nDT.US/M:\n~A\n1 200\n2 200\n":                  "no known unit",
		plainHead + "~C\nDEPT.M:\nDT.US/M:\n~A\n1 200\n1e300 200\n": "deeper than any well",
	} {
		if _, err := readLog(text, Choices{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestChoicesSettleACurve(t *testing.T) {
	const text = "~C\nDEPT.:\nXYZ.:\n~A\n1000 10000\n1001 10000\n"
	c := Choices{}
	for _, step := range []struct {
		doubt  Choice
		settle func()
	}{
		{ChooseCurve, func() { c.Curve = "xyz" }},
		{ChooseLength, func() { c.Length = Foot }},
		{ChooseCurveUnit, func() { c.CurveUnit = "ft/s" }},
	} {
		_, err := readLog(text, c)
		if d, ok := errors.AsType[*Doubt](err); !ok || d.Settle != step.doubt {
			t.Fatalf("got %v, want doubt %d", err, step.doubt)
		}
		step.settle()
	}
	if log, err := readLog(text, c); err != nil || math.Abs(log.Slowness.X[0]-304.8)+math.Abs(1/log.Slowness.Y[0]-3048) > 1e-9 {
		t.Errorf("got %v, %v", log, err)
	}
}

func TestOnlyLongGapsBreakALog(t *testing.T) {
	text := "~C\nDEPT.M:\nDT.US/M:\n~A\n1 400\n2 400\n3 400\n8 400\n9 9e9\n10 400\n30 400\n50 400\n51 400\n52 400\n"
	log, err := readLog(text, Choices{MaxGap: 10})
	if err != nil || !slices.Equal(log.Stretches, []Span{{1, 10}, {50, 52}}) || log.Rejected != 1 {
		t.Errorf("got %+v, %v", log, err)
	}
}

func FuzzLAS(f *testing.F) {
	for _, text := range sameLogs {
		f.Add(text)
	}
	f.Add("~C\nDEPT.M:\nDT.US/M:\nDTS.US/M:\nRHOB.:\nTVD.M:\nDEVI.DEG:\n~A\n1 400 800 2.2 1 5\n2 300 700 2.4 2 9\n")
	f.Fuzz(func(t *testing.T, text string) {
		log, err := readLog(text, Choices{MaxGap: 10})
		if err != nil {
			return
		}
		if w, err := Unshot(log, math.NaN(), 0, Choices{}); err == nil {
			checkWell(t, w)
		}
	})
}

// checkWell asserts what the users of a Well rely on.
func checkWell(t *testing.T, w *Well) {
	t.Helper()
	if len(w.Levels) < 2 || w.Shot().Empty() || !slices.IsSorted(w.Slowness.X) {
		t.Fatalf("levels %v, depths %v", w.Levels, w.Slowness.X)
	}
	for _, in := range w.Interfaces(w.Span()) {
		if time := w.Time(in.Depth); !(math.Abs(in.Coefficient) < 1 && math.Abs(time) < 1e6) {
			t.Fatalf("%+v lies at %g s", in, time)
		}
	}
}
