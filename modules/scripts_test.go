// Package modules_test runs the programs as a user does: each file
// <program>/testdata/*.txtar is a transcript of commands and of what they must do.
package modules_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// The programs are built once, unless SUQ_BIN names a folder that holds them.
func TestMain(m *testing.M) {
	status, err := runWithPrograms(m)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		status = 1
	}
	os.Exit(status)
}

func runWithPrograms(m *testing.M) (int, error) {
	bin := os.Getenv("SUQ_BIN")
	if bin == "" {
		var err error
		if bin, err = os.MkdirTemp("", "suq"); err != nil {
			return 0, err
		}
		defer os.RemoveAll(bin)
		if out, err := exec.Command("go", "build", "-o", bin, "./...").CombinedOutput(); err != nil {
			return 0, fmt.Errorf("building the programs: %w\n%s", err, out)
		}
	}
	bin, err := filepath.Abs(bin)
	if err != nil {
		return 0, err
	}
	if err := os.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH")); err != nil {
		return 0, err
	}
	return m.Run(), nil
}

func TestScripts(t *testing.T) {
	folders, err := filepath.Glob("*/testdata")
	if err != nil || len(folders) == 0 {
		t.Fatal("no scripts found", err)
	}
	for _, folder := range folders {
		t.Run(filepath.Dir(folder), func(t *testing.T) {
			testscript.Run(t, testscript.Params{Dir: folder, RequireExplicitExec: true})
		})
	}
}
