package flow

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
)

// progress shows how much of stdin has been read, the rate and, for a file, the time left.
type progress struct {
	on  bool
	bar *progressbar.ProgressBar
}

func (p *progress) watch(in io.Reader, name string, stderr io.Writer) io.Reader {
	if !p.on {
		return in
	}
	p.bar = progressbar.NewOptions64(remaining(in),
		progressbar.OptionSetWriter(stderr), progressbar.OptionSetDescription(name),
		progressbar.OptionShowBytes(true), progressbar.OptionShowCount(), progressbar.OptionShowTotalBytes(true),
		progressbar.OptionSetWidth(20), progressbar.OptionThrottle(200*time.Millisecond),
		progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionClearOnFinish())
	return io.TeeReader(in, p)
}

// Write counts. A bar that cannot be drawn, or a file that grows, must not stop the work.
func (p *progress) Write(b []byte) (int, error) {
	_ = p.bar.Add(len(b))
	return len(b), nil
}

// remaining returns the bytes left in a file, or -1 for any other stream.
func remaining(in io.Reader) int64 {
	f, ok := in.(*os.File)
	if !ok {
		return -1
	}
	info, err := f.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return -1
	}
	at, err := f.Seek(0, io.SeekCurrent)
	if err != nil || at >= info.Size() {
		return -1
	}
	return info.Size() - at
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

func (p *progress) stop() {
	if p.bar != nil {
		_ = p.bar.Finish()
	}
}
