package flow

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"golang.org/x/sys/unix"
)

// relaxCollector lets garbage reach 16 MB, since a filter's small heap would be collected
// hundreds of times a second. A large heap gets Go's usual share.
func relaxCollector() {
	const garbage = 16 << 20
	if os.Getenv("GOGC") != "" || MemoryLimit() < 16*garbage {
		return
	}
	var adjust func(live uint64)
	adjust = func(live uint64) {
		debug.SetGCPercent(int(min(max(100*garbage/(live+1), 100), 400)))
		// This runs after the next collection.
		runtime.AddCleanup(new(*int), func(struct{}) {
			sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
			metrics.Read(sample)
			adjust(sample[0].Value.Uint64())
		}, struct{}{})
	}
	adjust(0)
}

// MemoryLimit returns the most bytes that ulimit lets the program hold.
func MemoryLimit() float64 {
	const reserved = 900 << 20 // address space that Go takes before it holds anything
	return min(limit(unix.RLIMIT_DATA), max(limit(unix.RLIMIT_AS)-reserved, 32<<20))
}

func limit(resource int) float64 {
	var l unix.Rlimit
	if err := unix.Getrlimit(resource, &l); err != nil {
		return math.Inf(1)
	}
	return float64(l.Cur)
}
