package flow

import (
	"math"

	"golang.org/x/sys/unix"
)

// ballast keeps a filter's small heap from being collected hundreds of times a second.
// It is never touched, and so takes no memory; but it takes address space, of which
// Go leaves little under ulimit -v.
func ballast() []byte {
	if limit(unix.RLIMIT_AS) < 4<<30 {
		return nil
	}
	return make([]byte, 16<<20)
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
