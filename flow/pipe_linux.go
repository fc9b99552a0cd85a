package flow

import (
	"os"

	"golang.org/x/sys/unix"
)

// widenPipe lets a pipe hold several blocks, so that its two ends seldom wait for
// each other. The size is the most that Linux grants any user.
func widenPipe(stream any) {
	if f, ok := stream.(*os.File); ok {
		_, _ = unix.FcntlInt(f.Fd(), unix.F_SETPIPE_SZ, 1<<20) // fails on anything but a pipe
	}
}
