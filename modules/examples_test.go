package modules_test

import (
	"bytes"
	"errors"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// statusSkipped is how an example says that a program it needs, such as SU's, is absent.
const statusSkipped = 77

// TestExamples runs each examples/*/run.sh in an empty folder. It must make every
// picture that is kept beside it.
func TestExamples(t *testing.T) {
	if testing.Short() {
		t.Skip("the examples take seconds each")
	}
	scripts, err := filepath.Glob("../examples/*/run.sh")
	if err != nil || len(scripts) == 0 {
		t.Fatal("no examples found", err)
	}
	for _, script := range scripts {
		folder, err := filepath.Abs(filepath.Dir(script))
		if err != nil {
			t.Fatal(err)
		}
		t.Run(filepath.Base(folder), func(t *testing.T) {
			t.Parallel()
			runExample(t, folder)
		})
	}
}

func runExample(t *testing.T, folder string) {
	if _, err := os.Stat(filepath.Join(folder, "README.md")); err != nil {
		t.Error(err)
	}
	cmd := exec.Command("sh", filepath.Join(folder, "run.sh"))
	cmd.Dir = t.TempDir()
	if os.Getenv("SUQ_ENGINES") == "" {
		cmd.Env = append(cmd.Environ(), "ENGINE=local") // never submit to a cluster that the tests did not start
	}
	out, err := cmd.CombinedOutput()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == statusSkipped {
		t.Skipf("%s", out)
	} else if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	pictures, _ := filepath.Glob(filepath.Join(folder, "*.png"))
	for _, kept := range pictures {
		made, err := os.ReadFile(filepath.Join(cmd.Dir, filepath.Base(kept)))
		if err == nil {
			_, err = png.Decode(bytes.NewReader(made))
		}
		if err != nil {
			t.Errorf("making %s: %v", filepath.Base(kept), err)
		}
	}
}
