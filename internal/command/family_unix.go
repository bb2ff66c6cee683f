//go:build unix

package command

import (
	"fmt"
	"io"
	"os/exec"
	"syscall"
)

// guardScript reads the program's process id, and kills the family when its input ends. Only we
// hold that pipe, so it ends when we do, even by SIGKILL. The kernel's parent-death signal would
// miss grandchildren, such as the solver under `go run` or a wrapper script.
const guardScript = `trap '' HUP INT TERM; read -r program; read -r _; kill -s KILL -- ${program:+-$program $program} 0`

// family is a program and its descendants, in a process group that a guard leads.
type family struct {
	program  *exec.Cmd
	guard    *exec.Cmd // nil where there is no /bin/sh
	lifeline io.WriteCloser
}

func startFamily(cmd *exec.Cmd) (*family, error) {
	f := &family{program: cmd}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	guard := exec.Command("/bin/sh", "-c", guardScript)
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if lifeline, err := guard.StdinPipe(); err == nil && guard.Start() == nil {
		f.guard, f.lifeline = guard, lifeline
		cmd.SysProcAttr.Pgid = guard.Process.Pid
	}
	if err := cmd.Start(); err != nil {
		f.kill()
		return nil, err
	}
	if f.guard != nil {
		fmt.Fprintln(f.lifeline, cmd.Process.Pid)
	}
	return f, nil
}

func (f *family) terminate() { f.signal(syscall.SIGTERM) }

func (f *family) kill() {
	f.signal(syscall.SIGKILL)
	if f.guard != nil {
		_ = f.guard.Wait()
	}
}

func (f *family) signal(signal syscall.Signal) {
	// Some programs, timeout(1) among them, leave for a group of their own.
	if f.program.Process != nil {
		_ = syscall.Kill(-f.program.Process.Pid, signal)
	}
	if f.guard != nil {
		_ = syscall.Kill(-f.guard.Process.Pid, signal)
	}
}
