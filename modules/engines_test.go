package modules_test

import (
	"cmp"
	"os"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestEngines runs the same transcripts on each engine that SUQ_ENGINES names. "make
// test-cluster" names all three, and starts a Slurm for them.
func TestEngines(t *testing.T) {
	for engine := range strings.FieldsSeq(cmp.Or(os.Getenv("SUQ_ENGINES"), "local")) {
		t.Run(engine, func(t *testing.T) {
			testscript.Run(t, testscript.Params{
				Dir: "suqflow/testdata/engines", RequireExplicitExec: true,
				Condition: func(name string) (bool, error) { return name == engine, nil },
				Setup: func(env *testscript.Env) error {
					env.Setenv("ENGINE", "engine="+engine)
					env.Setenv("SLURM_CONF", os.Getenv("SLURM_CONF"))
					env.Setenv("HOME", env.WorkDir) // GNU parallel keeps notes there
					return nil
				},
			})
		})
	}
}
