package main

import (
	"os/exec"
	"strings"
	"testing"

	"suq/flow"
)

func sample() flow.Description {
	p := flow.New("sudemo", "scale t* by <x>")
	p.Notes = ".A note\nin two lines.\n\n  a\\b 'c'\n    d"
	p.Float("gain", 30, "most | least").Unit("dB")
	p.Choice("mode", "both", []string{"both", "phase"}, "what to undo")
	p.InFile("qfile", "Q traces")
	p.Formats("png")
	return p.Describe()
}

func holds(t *testing.T, text string, pieces ...string) {
	t.Helper()
	for _, piece := range pieces {
		if strings.Count(text, piece) != 1 {
			t.Errorf("%q is not there once in\n%s", piece, text)
		}
	}
}

func TestReference(t *testing.T) {
	holds(t, reference([]flow.Description{sample()}),
		`Scale t\* by \<x\>.`, "| `gain=30` | most \\| least (dB) |", "```text\na\\b 'c'\n  d\n```",
		"`verbose=0`", "| Different here | Meaning |\n|---|---|\n| `format=` | format of the output: su, segy, png;")
}

func TestManPage(t *testing.T) {
	holds(t, manPage(sample(), []flow.Description{sample(), {Name: "suother"}}),
		"\n\\&.A note in two lines.\n", ".nf\na\\eb \\(aqc\\(aq\n  d\n.fi", ".B gain=30\n", ".SH SEE ALSO\n.BR suother (1)\n")
}

func TestCompletion(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("needs bash")
	}
	for line, want := range map[string]string{
		"sudemo g": "gain=", "sudemo <in.su in": "informat= inendian=", "sudemo mode=": "both phase",
		"sudemo gain=3 mode=p": "phase", "sudemo progress=": "0 1", "sudemo --h": "--help",
		"sudemo qfile=g": "", "sudemo <g": "", "sudemo > g": "", // left to bash, as file names
	} {
		script := completion(sample()) + `COMP_LINE=$1 COMP_POINT=${#1}; _sudemo; echo "${COMPREPLY[*]}"`
		out, err := exec.Command("bash", "-c", script, "bash", line).CombinedOutput()
		if got := strings.TrimSpace(string(out)); err != nil || got != want {
			t.Errorf("%q: got %q, %v; want %q", line, got, err, want)
		}
	}
}
