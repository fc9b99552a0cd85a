// Bench times every program in the middle of a pipe, and prints a table of ratios to
// cat and to those of SU's programs that are on the PATH: bench BINDIR
package main

import (
	"errors"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"

	"suq/internal/simd"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: bench BINDIR")
	}
	if err := run(os.Args[1]); err != nil {
		log.Fatal("bench: ", err)
	}
}

func run(bin string) error {
	bin, err := filepath.Abs(bin)
	if err != nil {
		return err
	}
	folder, err := os.MkdirTemp("", "suqbench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	if err := errors.Join(os.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH")), os.Chdir(folder)); err != nil {
		return err
	}
	b := bench{rivals: map[string]float64{}}
	if b.time(setUp, 1); b.err != nil {
		return b.err
	}
	if err := writeRMS("offsetv.su", "rms.bin"); err != nil {
		return err
	}
	fmt.Printf("%d cores, %v kernels. Ratios are our time over theirs, each the best of several runs.\n\n", runtime.NumCPU(), simd.Best)
	b.printJobs()
	b.printStarts()
	return b.err
}

// bench stops at its first error.
type bench struct {
	rivals map[string]float64 // seconds, by name and input
	peak   float64            // MB of the largest process of the last command
	err    error
}

func (b *bench) printJobs() {
	fmt.Println("| Job | Input, MB | Seconds | Memory, MB | × cat | × suwind | × sufilter | × suktmig2d |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|--:|")
	for _, j := range jobs {
		ours, cat := math.Inf(1), math.Inf(1)
		for range j.rounds { // in turn, so that both meet the same load
			cat = min(cat, b.time(piped(j.input, "cat"), 2))
			ours = min(ours, b.time(piped(j.input, j.command), 1))
		}
		info, err := os.Stat(j.input)
		if b.err = errors.Join(b.err, err); b.err != nil {
			return
		}
		row := fmt.Sprintf("| %s | %.0f | %.3f | %.0f | %s |", j.name, float64(info.Size())/1e6, ours, b.peak, ratio(ours/cat))
		for _, r := range rivals {
			row += " " + ratio(ours/b.rival(r, j.input)) + " |"
		}
		fmt.Println(row)
	}
}

func (b *bench) printStarts() {
	var times []string
	for _, command := range starts {
		times = append(times, fmt.Sprintf("%s %.0f", strings.Fields(command)[0], 1e3*b.time("exec "+command+" >/dev/null", 30)))
	}
	if b.err == nil {
		fmt.Printf("\nA whole run on ten traces, with its shell, in ms: %s.\n", strings.Join(times, ", "))
	}
}

// rival returns NaN for a program that is absent, or does not suit the input.
func (b *bench) rival(r rival, input string) float64 {
	if _, err := exec.LookPath(r.name); err != nil || r.only != "" && r.only != input || filepath.Ext(input) != ".su" {
		return math.NaN()
	}
	key := r.name + " " + input
	if b.rivals[key] == 0 {
		if b.rivals[key] = b.time(piped(input, r.command), 1); b.rivals[key] < 3 {
			b.rivals[key] = min(b.rivals[key], b.time(piped(input, r.command), 2))
		}
	}
	return b.rivals[key]
}

func piped(input, command string) string {
	// sh has no pipefail, so a failure in the middle leaves a file behind.
	return "cat " + input + " | { " + command + " || : >failed; } | cat >/dev/null; test ! -e failed"
}

// time returns the least seconds that a script takes.
func (b *bench) time(script string, rounds int) float64 {
	best := math.Inf(1)
	for i := 0; i < rounds && b.err == nil; i++ {
		var messages strings.Builder
		cmd := exec.Command("sh", "-ec", script)
		cmd.Stdout, cmd.Stderr = io.Discard, &messages
		start := time.Now()
		if err := cmd.Run(); err != nil {
			b.err = fmt.Errorf("%s: %w\n%s", script, err, &messages)
			break
		}
		best = min(best, time.Since(start).Seconds())
		b.peak = float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024
		if runtime.GOOS == "darwin" { // which counts bytes
			b.peak /= 1024
		}
	}
	return best
}

func ratio(r float64) string {
	switch {
	case math.IsNaN(r):
		return ""
	case r >= 10:
		return fmt.Sprintf("%.0f", r)
	}
	return fmt.Sprintf("%.2g", r)
}
