package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"time"
)

const (
	// grace is how long a program has to stop when asked, and its pipes to drain after that.
	grace = 300 * time.Millisecond
	// linger is how long children may keep the output open after the program has succeeded.
	linger = time.Second
)

// locate returns the absolute path of a program.
func locate(name, dir string) (string, error) {
	bare := filepath.Base(name) == name
	if bare {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	path, err := filepath.Abs(inFolder(dir, name))
	if err != nil {
		return "", unstartable(name, err)
	}
	found, err := exec.LookPath(path)
	switch {
	case err == nil:
		return found, nil
	case !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, exec.ErrNotFound):
		return "", unstartable(name, err)
	case strings.Contains(name, " "):
		return "", fmt.Errorf("there is no program %q; no shell splits run, so make each argument an item of the list", name)
	case bare:
		return "", fmt.Errorf("there is no program %q on PATH or in %s; install it, or give its path", name, filepath.Dir(path))
	}
	return "", fmt.Errorf("there is no program %s; build it, or give its path from the study file's folder", path)
}

func inFolder(dir, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, name)
}

func unstartable(name string, err error) error {
	return fmt.Errorf("cannot start %s: %w; it must be an executable file, and a script needs a valid #! line or its interpreter first in run", name, err)
}

// display writes a command for a message.
func display(args []string) string {
	words := make([]string, len(args))
	for i, arg := range args {
		if words[i] = clipTo(arg, 120); arg == "" || strings.ContainsAny(arg, " \t\r\n\"'") {
			words[i] = strconv.Quote(words[i])
		}
	}
	return strings.Join(words, " ")
}

// process is a started program. Its transcript, ended and status may be read once wait has returned.
type process struct {
	transcript
	family       *family
	pipes        []*os.File
	began, ended time.Time
	status       error
	exited       chan struct{}
	drained      chan struct{}
}

// start makes its own pipes, as those of exec.Cmd would tie the program's end to its children's.
func start(cmd *exec.Cmd, log io.Writer) (*process, error) {
	p := &process{exited: make(chan struct{}), drained: make(chan struct{})}
	p.overflow, p.log = make(chan struct{}), log
	var readers sync.WaitGroup
	var ends []*os.File
	defer func() { closeAll(ends) }()
	for _, stream := range []*strings.Builder{&p.stdout, &p.stderr} {
		ours, theirs, err := os.Pipe()
		if err != nil {
			closeAll(p.pipes)
			return nil, err
		}
		p.pipes, ends = append(p.pipes, ours), append(ends, theirs)
		readers.Go(func() { p.record(stream, ours) })
	}
	cmd.Stdout, cmd.Stderr = ends[0], ends[1]
	var err error
	p.began = time.Now()
	if p.family, err = startFamily(cmd); err != nil {
		closeAll(p.pipes)
		return nil, err
	}
	go func() {
		p.status = cmd.Wait()
		p.ended = time.Now()
		close(p.exited)
	}()
	go func() {
		readers.Wait()
		close(p.drained)
	}()
	return p, nil
}

func closeAll(files []*os.File) {
	for _, file := range files {
		_ = file.Close()
	}
}

// wait returns when the program has ended or been stopped, with nil only if its output is whole.
func (p *process) wait(ctx context.Context, timeout time.Duration) error {
	var expired <-chan time.Time
	if timeout > 0 {
		expired = time.After(timeout)
	}
	var err error
	heldOpen := false
	select {
	case <-p.exited:
		if p.status != nil {
			err = fmt.Errorf("failed (%w)", p.status)
		} else if heldOpen = !closes(p.drained, linger, ctx.Done()); heldOpen {
			err = ctx.Err()
		}
	case <-ctx.Done():
		err = ctx.Err()
	case <-expired:
		err = fmt.Errorf("timed out after %v; raise timeout, or leave out the finest meshes", timeout)
	case <-p.overflow:
	}
	p.stop()
	switch {
	case p.size > MaxOutput:
		return fmt.Errorf("printed more than the limit of %d MiB; make it quieter, or send its log to a file", MaxOutput>>20)
	case err == nil && heldOpen && p.lastWrite.Sub(p.ended) > grace:
		return errors.New("ended while a child of it was still printing, so its numbers may not be final; make it wait for its children")
	}
	return err
}

// stop asks before it kills, so that a launcher such as mpirun can end what is out of our reach.
func (p *process) stop() {
	p.family.terminate()
	closes(p.exited, grace, nil)
	p.family.kill()
	closes(p.drained, grace, nil)
	closeAll(p.pipes)
	<-p.drained
	closes(p.exited, grace, nil)
}

// closes tells whether event is closed within limit, and before abandon is.
func closes(event <-chan struct{}, limit time.Duration, abandon <-chan struct{}) bool {
	select {
	case <-event:
		return true
	case <-time.After(limit):
	case <-abandon:
	}
	return false
}
