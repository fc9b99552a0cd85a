package table_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"suq/internal/table"
)

// spell writes picks as "cdp: t1-t2 q", to four figures.
func spell(all []table.Picks) string {
	var words []string
	for _, p := range all {
		words = append(words, fmt.Sprintf("%g:", p.CDP))
		for _, i := range p.Intervals {
			words = append(words, fmt.Sprintf("%.4g-%.4g %.4g", i.T1, i.T2, 1/i.InvQ))
		}
	}
	return strings.Join(words, " ")
}

var goodPicks = []struct{ name, text, want string }{
	{"intervals", "cdp,t1,t2,q\n5,0,1,50\n5,1,2,100\n", "5: 0-1 50 1-2 100"},
	{"effective", "cdp,t2,qeff\n5,1,50\n5,2,80\n", "5: 0-1 50 1-2 200"},
	{"q, then qeff, then invq", "cdp,t1,t2,invq,q,qeff\n5,0,1,0.5,50,7\n5,1,2,0.5,,80\n5,2,3,0.01,,\n", "5: 0-1 50 1-2 200 2-3 100"},
	{"qeff below a gap", "cdp,t1,t2,q,qeff\n5,0.5,1,50,\n5,1.5,2,,80\n", "5: 0.5-1 50 1-2 200"},
	{"lone times begin q", "cdp,time,q\n5,0,50\n5,1,inf\n", "5: 0-1 50 1-+Inf +Inf"},
	{"lone times end qeff", "cdp,time,qeff\n5,1,50\n5,2,80\n", "5: 0-1 50 1-2 200"},
	{"one value a place", "cdp,q\n5,50\n9,70\n", "5: 0-+Inf 50 9: 0-+Inf 70"},
	{"any order", "cdp,t1,t2,q\n5,1,2,100\n9,0,1,70\n5,0,1,50\n", "5: 0-1 50 1-2 100 9: 0-1 70"},
	{"place written once", "cdp,t2,q\n5,1,50\n,2,100\n9,1,70\n", "5: 0-1 50 1-2 100 9: 0-1 70"},
	{"added row", "trace,cdp,t2,q\n,5,2,100\n1,5,1,50\n", "5: 0-1 50 1-2 100"},
	{"spreadsheet", "Picks, line 7\n\nCDP;T1 (ms);T2 (ms);Q;Note\n5;0;1000;50,5;gas?\n;;;;\n", "5: 0-1 50.5"},
	{"struck out, and typed in", "cdp,t1,t2,invq,q,status\n5,0,1,0.02,50,Noise\n5,1,2,,90,noise\n5,2,3,,,dead\n", "5: 1-2 90"},
	{"no attenuation found", "cdp,t1,t2,invq,q,qeff,status\n5,0,1,0.02,50,50,ok\n5,1,2,-0.01,,200,bound\n", "5: 0-1 50 1-2 +Inf"},
}

func TestPicks(t *testing.T) {
	for _, c := range goodPicks {
		if got, err := table.ParsePicks(c.text); err != nil || spell(got) != c.want {
			t.Errorf("%s: got %q, %v; want %q", c.name, spell(got), err, c.want)
		}
	}
}

var badPicks = []struct{ text, want string }{
	{"cdp,t2,qeff\n5,1,50\n5,2,120\n", "line 3: qeff 120 at 2 s implies a negative interval Q below 1 s; it can be 100 at most"},
	{"cdp,t2,q\n5,1,-50\n", "line 2: q is -50"},
	{"cdp,t2,q\n5,1,0.02\n", "line 2: q is 0.02"},
	{"cdp,t2,invq\n5,1,50\n", "line 2 implies an interval Q of 0.02"},
	{"cdp,t2,q\n5,1,5O\n", `line 2, column q: "5O" is not a number`},
	{"cdp,t1,t2,q\n5,2,1,50\n", "earlier than t1"},
	{"t1,t2,q\n0,2,50\n1,3,60\n", "lines 2 and 3 overlap"},
	{"t2,q\n1,50\n1,60\n", "line 3 has no time left"},
	{"z1,z2,q\n0,100,50\n100,200,60\n", "no time"},
	{"cdp,t2,quality\n5,1,50\n", "no row has a pick"},
	{"cdp,t2,q,Q\n5,1,50,60\n", "mean the same"},
	{"cdp,t2 (min),q\n5,1,50\n", `unknown unit "min"`},
	{"cdp,t2,q,status\n5,1,50,fine\n", `"fine"`},
	{"5,1,50\n", "no line names the columns"},
}

func TestBadPicks(t *testing.T) {
	for _, c := range badPicks {
		if _, err := table.ParsePicks(c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestRead(t *testing.T) {
	name := filepath.Join(t.TempDir(), "q.csv")
	text := "\ufeffx,z1 (ft),invq,q,qlow,fmax,status,Score\r\n12.5,100,0.1,50,25,60,OK,0.7\r\n25,,-0.01,,,NaN,bound,\r\n"
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	rows, err := table.Read(name)
	if err != nil {
		t.Fatal(err)
	}
	var got string
	for _, r := range rows {
		got += fmt.Sprintf("%g %.4g %g %.3g %g %s %v; ", r.X, r.Z1, r.InvQ, r.InvQSD, r.FMax, r.Status, r.Extra)
	}
	if want := "12.5 30.48 0.02 0.0102 60 ok map[score:0.7]; 25 NaN -0.01 NaN NaN bound map[]; "; got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
}

func FuzzPicks(f *testing.F) {
	for _, c := range goodPicks {
		f.Add(c.text)
	}
	for _, c := range badPicks {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		all, err := table.ParsePicks(text)
		if err != nil && strings.Contains(err.Error(), "\n") {
			t.Errorf("the error has several lines: %q", err)
		}
		for _, p := range all {
			base := 0.0
			for _, i := range p.Intervals {
				if !(i.T1 >= base && i.T2 > i.T1 && i.InvQ >= 0) || math.IsInf(i.InvQ, 0) || i.InvQSD < 0 {
					t.Fatalf("unsound intervals %v", p.Intervals)
				}
				base = i.T2
			}
		}
	})
}
