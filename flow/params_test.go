package flow_test

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	"suq/flow"
)

// call runs a small program that prints its parameters. The file "f" holds content.
func call(t *testing.T, words, content string) (status int, stdout, stderr string) {
	t.Helper()
	if err := os.WriteFile("f", []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	p := flow.New("sutest", "print the parameters")
	gain := p.Float("gain", 30, "the gain").Unit("dB").Range(0, 80)
	q, n, title := p.Lists("q", "Q"), p.Int("n", 1, "a count"), p.String("title", "", "a title")
	p.Choice("mode", "both", []string{"both", "phase"}, "what to do")
	p.Bool("keep", true, "a flag")
	p.Word("key", "cdp", "a word")
	p.Ignore("smute")
	var out, errs bytes.Buffer
	status = p.Run(strings.Fields(words), strings.NewReader(""), &out, &errs, func(job *flow.Job) error {
		_, err := fmt.Fprintln(job.Stdout(), gain.Value, q.Value, n.Value, title.Value)
		return err
	})
	return status, strings.TrimSpace(out.String()), errs.String()
}

var readings = []struct{ words, content, want string }{
	{"", "", "30 [] 1"},
	{"gain=1 GAIN=2 n=1e3 smute=9", "", "2 [] 1000"},
	{"q=1,2 q=3,", "", "30 [[1 2] [3]] 1"},
	{"par=f", "gain=3 # n=5\nq=1,\n 2 \\\ntitle='a #b'", "3 [[1 2]] 1 a #b"},
	{"q=9 par=f", "q=1 q=2 gain=3", "3 [[9]] 1"},
	{"par=f", "\ufeffgain=3\r\nn=2\r\n", "3 [] 2"},
	{"config=f", "Gain: 3\nq: [[1, 2], [3]]\ntitle: no", "3 [[1 2] [3]] 1 no"},
	{"config=f", "q: 1,2\nn: 010", "30 [[1 2]] 10"},
	{"config=f gain=5", "gain: 3\nn: 2\nsuother: {x: 1}\nsuempty:\nsutest: {n: 4}", "5 [] 4"},
	{"config=f", "suother: &a {gain: 3, n: 2}\nsutest:\n  <<: *a\n  n: 4", "3 [] 4"},
	{"config=f", "# nothing\n", "30 [] 1"},
}

func TestParametersAreRead(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range readings {
		if status, got, stderr := call(t, c.words, c.content); status != 0 || got != c.want {
			t.Errorf("%s with %q: got %q, want %q %s", c.words, c.content, got, c.want, stderr)
		}
	}
}

func aliasBomb() string {
	text := "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]\n"
	for i := 1; i < 12; i++ {
		text += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 10))
	}
	return text
}

var refusals = []struct{ words, content, says string }{
	{"gian=1", "", "did you mean gain?"},
	{"xylophone=1", "", "--help lists"},
	{"line.su", "", "not key=value"},
	{"gain=", "", "a number is missing"},
	{"gain=1,5", "", "a point for decimals"},
	{"gain=nan", "", "not a number"},
	{"gain=81", "", "gain=81: must be at most 80"},
	{"q=1,,2", "", "missing"},
	{"q=inf", "", "finite"},
	{"n=1.5", "", "whole number"},
	{"mode=all", "", "both, phase"},
	{"keep=2", "", "0 or 1"},
	{"key=cpd", "", "not a header word"},
	{"par=nowhere", "", "nowhere"},
	{"par=f", "n=1\ngain=x", "gain=x (f line 2)"},
	{"par=f", "gain = 3", "f line 1"},
	{"par=f", "title='open", "quote"},
	{"par=f", "par=f", "cannot name another"},
	{"config=f", "n: 1\ngian: 3", "(f line 2): unknown parameter; did you mean gain?"},
	{"config=f", "gain=3", "goes with par="},
	{"config=f", "gain:", "gain has no value"},
	{"config=f", "sutets: {gain: 3}", "did you mean sutest?"},
	{"config=f", "sutest:\n\tgain: 3", "tabs"},
	{"config=f", "gain: 1\n---\ngain: 2", "second YAML document"},
	{"config=f", "q: &a [*a]", "deeper than the limit"},
	{"config=f", "q: " + strings.Repeat("[", 50) + strings.Repeat("]", 50), "deeper than the limit"},
	{"config=f", aliasBomb(), "aliases expand"},
	{"config=f", strings.Repeat("# padding\n", 300000), "larger than the limit"},
	{"config=f", `gain: "1\n\e[2J"`, `\n\x1b[2J`},
}

func TestBadParametersAreNamed(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range refusals {
		status, _, got := call(t, c.words, c.content)
		if status != 2 || !strings.HasPrefix(got, "sutest: ") || strings.Count(got, "\n") != 1 || !strings.Contains(got, c.says) {
			t.Errorf("%s: status %d and %q, want %q", c.words, status, got, c.says)
		}
	}
}

func TestHelpComesFromTheDeclarations(t *testing.T) {
	t.Chdir(t.TempDir())
	_, help, _ := call(t, "gian=1 --help", "")
	for _, want := range []string{"sutest - print the parameters", "gain=30", "the gain (dB)", "both, phase", "threads= "} {
		if !strings.Contains(help, want) {
			t.Errorf("no %q in\n%s", want, help)
		}
	}
}

func FuzzParameters(f *testing.F) {
	for _, c := range append(readings, struct{ words, content, want string }{}) {
		f.Add(c.content, strings.Contains(c.words, "par="))
	}
	for _, c := range refusals {
		if len(c.content) < 200 {
			f.Add(c.content, strings.Contains(c.words, "par="))
		}
	}
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, content string, par bool) {
		t.Chdir(folder)
		words := map[bool]string{true: "par=f", false: "config=f"}[par]
		if strings.Contains(strings.ToLower(content), "config") {
			t.Skip("it could name any file")
		}
		status, _, stderr := call(t, words, content)
		if status != 0 && (status != 2 || strings.Count(stderr, "\n") != 1) {
			t.Fatalf("status %d: %s", status, stderr)
		}
	})
}
