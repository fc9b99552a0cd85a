package flow

import "golang.org/x/sys/unix"

// ballast keeps a filter's small heap from being collected hundreds of times a second.
// It is never touched, and so takes no memory; but it takes address space, of which
// Go leaves little under ulimit -v.
func ballast() []byte {
	var limit unix.Rlimit
	if err := unix.Getrlimit(unix.RLIMIT_AS, &limit); err != nil || limit.Cur < 4<<30 {
		return nil
	}
	return make([]byte, 16<<20)
}
