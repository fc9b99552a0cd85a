package batch

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"syscall"

	"github.com/google/renameio/v2"
	"golang.org/x/sys/unix"
	"gopkg.in/yaml.v3"
)

// The files of a work folder.
const (
	jobFile    = "job.yaml"
	layoutFile = "layout.yaml"
	doneFile   = "done.yaml"
	slurmFile  = "slurm.yaml"
)

var passFolder = regexp.MustCompile(`^pass-\d+-[0-9a-f]{16}$`)

// A stamp changes when a file does, and is as quick for a terabyte.
type stamp string

// stampedBytes is how much of a file's start goes into its stamp. That is all of a
// parameter file, which may be edited twice within a tick of the file system's clock.
const stampedBytes = 256 << 10

func stampOf(name string) (stamp, error) {
	if isSpecial(name) {
		return "", fmt.Errorf("%s is not an ordinary file, so it cannot be read again or in parts; make it with a first step", name)
	}
	file, err := os.Open(name)
	if err != nil {
		return "", err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return "", err
	}
	digest := sha256.New()
	_, err = io.Copy(digest, io.LimitReader(file, stampedBytes))
	return stamp(fmt.Sprintf("%d bytes, written %d, starting %x", info.Size(), info.ModTime().UnixNano(), digest.Sum(nil)[:8])), err
}

func (s stamp) fits(name string) bool {
	now, err := stampOf(name)
	return err == nil && now == s
}

// done reports whether the pass was joined and its files are as it left them. An
// interim result counts only on request.
func (p *pass) done(withInterim bool) bool {
	refresh(p.Folder)
	for _, o := range p.Outputs {
		refresh(filepath.Dir(o.File))
	}
	var stamps []stamp
	if load(filepath.Join(p.Folder, doneFile), &stamps) != nil || len(stamps) != len(p.Outputs) {
		return false
	}
	for i, o := range p.Outputs {
		if (i > 0 || !p.Interim || withInterim) && !stamps[i].fits(o.File) {
			return false
		}
	}
	return true
}

// A receipt lies in the folder of a finished shard.
type receipt struct {
	Sizes   []int64 // of its parts
	Started int     // steps; fewer than all if one wrote nothing
}

func (p *pass) shardFolder(i int) string {
	return filepath.Join(p.Folder, fmt.Sprintf("shard-%d", i+1))
}

// finished returns the receipt of a shard whose parts are all there.
func (p *pass) finished(i int) (r receipt, ok bool) {
	if load(filepath.Join(p.shardFolder(i), doneFile), &r) != nil || len(r.Sizes) != len(p.Outputs) {
		return r, false
	}
	for k, o := range p.Outputs {
		if info, err := os.Stat(filepath.Join(p.shardFolder(i), o.Part)); err != nil || info.Size() != r.Sizes[k] {
			return r, false
		}
	}
	return r, true
}

// missing lists which of n shards are not finished.
func (p *pass) missing(n int) (shards []int) {
	refresh(p.Folder)
	for i := range n {
		if _, ok := p.finished(i); !ok {
			shards = append(shards, i)
		}
	}
	return shards
}

// refresh opens a folder, which makes NFS look again for the names that another host
// may have made there. It remembers for up to a minute that a name was absent.
func refresh(folder string) {
	if file, err := os.Open(folder); err == nil {
		file.Close()
	}
}

// save writes a file that is either whole or absent. YAML, unlike JSON, carries file
// names that are not UTF-8.
func save(name string, value any) error {
	text, err := yaml.Marshal(value)
	if err != nil {
		return err
	}
	return replace(name, text)
}

func replace(name string, content []byte) error {
	return renameio.WriteFile(name, content, 0o666, renameio.WithTempDir(filepath.Dir(name)))
}

func load(name string, value any) error {
	text, err := os.ReadFile(name)
	if err != nil {
		return err
	}
	return yaml.Unmarshal(text, value)
}

// removeMatching takes the folder apart from the pattern, as its name may hold * or [.
func removeMatching(folder, pattern string) error {
	entries, err := os.ReadDir(folder)
	for _, e := range entries {
		if match, _ := filepath.Match(pattern, e.Name()); match && err == nil {
			err = os.RemoveAll(filepath.Join(folder, e.Name()))
		}
	}
	return err
}

func writable(folder string) error { return unix.Access(folder, unix.W_OK) }

// lock keeps a second suqflow out of the work folder until the file is closed or
// this one dies. Some cluster file systems have no locks, and get no such guard.
func lock(work string) (*os.File, error) {
	if err := os.Mkdir(work, 0o777); err != nil && !errors.Is(err, os.ErrExist) {
		return nil, fmt.Errorf("making the work folder: %w", err)
	}
	file, err := os.OpenFile(filepath.Join(work, "lock"), os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	if err := syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); errors.Is(err, syscall.EWOULDBLOCK) {
		file.Close()
		return nil, fmt.Errorf("another suqflow is at work in %s; wait for it, or stop it", work)
	}
	return file, nil
}
