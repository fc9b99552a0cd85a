package modules_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// BenchmarkShards reports how many times faster a one-thread step finishes in two
// shards than in one, with suqflow's checking, cutting and joining.
func BenchmarkShards(b *testing.B) {
	dir := b.TempDir()
	run := func(command string) time.Duration {
		cmd := exec.Command("sh", "-c", command)
		cmd.Dir = dir
		start := time.Now()
		if out, err := cmd.CombinedOutput(); err != nil {
			b.Fatalf("%s: %v\n%s", command, err, out)
		}
		return time.Since(start)
	}
	flow := "{input: survey.su, output: q.su, steps: [suqest: {threads: 1, step: 5, linekey: none}]}"
	if err := os.WriteFile(filepath.Join(dir, "flow.yaml"), []byte(flow), 0o666); err != nil {
		b.Fatal(err)
	}
	run("suqmod model=line snr=10 >line.su && for i in $(seq 100); do cat line.su; done >survey.su")
	var one, two time.Duration
	for b.Loop() {
		one += run("suqflow config=flow.yaml fresh=1 shards=1")
		two += run("suqflow config=flow.yaml fresh=1 shards=2")
	}
	b.ReportMetric(one.Seconds()/two.Seconds(), "speedup")
}
