package shell

import (
	"io"
	"os/exec"
	"syscall"
)

// watch waits for a line on its stdin. An end of file instead means that the
// parent has given up or died, even by SIGKILL, so it ends the whole group.
const watch = `trap '' TERM HUP; echo; read -r line || { kill -s TERM 0; sleep 1; kill -s KILL 0; }`

// A group is a process group that does not outlive this process. Signalling
// the group reaches what the steps themselves have started.
type group struct {
	leader   *exec.Cmd
	lifeline io.WriteCloser
}

func newGroup() (*group, error) {
	leader := exec.Command("/bin/sh", "-c", watch)
	leader.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	lifeline, err := leader.StdinPipe()
	if err != nil {
		return nil, err
	}
	ready, err := leader.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := leader.Start(); err != nil {
		return nil, err
	}
	g := &group{leader, lifeline}
	if _, err := ready.Read(make([]byte, 1)); err != nil {
		g.release()
		return nil, err
	}
	return g, nil
}

func (g *group) start(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: g.leader.Process.Pid}
	return cmd.Start()
}

// stop asks every process of the group to end, and insists a second later.
func (g *group) stop() { g.lifeline.Close() }

// release lets the leader go. After stop, it waits until the group is dead.
func (g *group) release() {
	_, _ = io.WriteString(g.lifeline, "\n") // fails after stop, as it should
	_ = g.leader.Wait()
}
