package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

// Some cluster file systems have no locks, or locks that only one host sees. So the run that has a
// folder also names itself in an owner file, and touches it at every beat.
const (
	beat           = time.Second
	beatsUntilDead = 4
)

// Lock takes the output folder out, creating it if need be, until release is called or the process
// ends. It refuses a folder in use, and clears the temporary files that killed runs left there.
//
// A dead run causes no delay, unless it ran on another host or the file system has no locks:
// then it takes four seconds to see that it is dead.
func Lock(out string) (release func(), err error) {
	return lock(out, (*flock.Flock).TryLock, beat)
}

func lock(out string, try func(*flock.Flock) (bool, error), beat time.Duration) (func(), error) {
	dir := filepath.Join(out, PrivateFolder)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, unusable(out, err)
	}
	// NFS grants an exclusive lock only on a file that is open for writing.
	file := flock.New(filepath.Join(dir, "lock"), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	locked, err := try(file)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Op == "open" {
		return nil, unusable(out, err)
	}
	owner := ownerFile(filepath.Join(dir, "owner"))
	host, _ := os.Hostname()
	refused := err == nil && !locked
	lockIsProof := locked && strings.HasSuffix(owner.name(), " on "+host)
	if refused || !lockIsProof && owner.beats(beat) {
		_ = file.Close()
		return nil, inUse(out, owner)
	}
	// Creation is exclusive, which decides between runs that start together where locks are missing.
	// Other failures are let pass: the run may yet make room on a full disk.
	if err := owner.create(fmt.Sprintf("process %d on %s", os.Getpid(), host), lockIsProof); errors.Is(err, fs.ErrExist) {
		_ = file.Close()
		return nil, inUse(out, owner)
	}
	stop := owner.keepBeating(beat)
	clearLeftovers(out)
	return sync.OnceFunc(func() {
		stop()
		_ = os.Remove(string(owner))
		_ = file.Close()
	}), nil
}

func unusable(out string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot use %s as the output folder: %w; choose another with --out", out, err)
}

func inUse(out string, owner ownerFile) error {
	who := owner.name()
	if who != "" {
		who = " (" + who + ")"
	}
	return fmt.Errorf("%s is in use by another run%s; wait for it to end, or choose another folder with --out", out, who)
}

// ownerFile is the path of the file that names the run which has the folder.
type ownerFile string

func (o ownerFile) name() string {
	text, _ := os.ReadFile(string(o))
	return string(text)
}

func (o ownerFile) create(name string, replace bool) error {
	mode := os.O_EXCL
	if replace {
		mode = os.O_TRUNC
	}
	file, err := os.OpenFile(string(o), os.O_WRONLY|os.O_CREATE|mode, 0o666)
	if err != nil {
		return err
	}
	_, err = file.WriteString(name)
	return errors.Join(err, file.Close())
}

// touched opens the file, since NFS may answer a plain stat from its cache.
func (o ownerFile) touched() (time.Time, bool) {
	file, err := os.Open(string(o))
	if err != nil {
		return time.Time{}, false
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return time.Time{}, false
	}
	return info.ModTime(), true
}

// beats watches for a sign of life, which needs no agreement between clocks, and removes a file that gives none.
func (o ownerFile) beats(beat time.Duration) bool {
	first, exists := o.touched()
	for range 10 * beatsUntilDead {
		if !exists {
			return false
		}
		time.Sleep(beat / 10)
		var latest time.Time
		if latest, exists = o.touched(); exists && !latest.Equal(first) {
			return true
		}
	}
	_ = os.Remove(string(o))
	return false
}

func (o ownerFile) keepBeating(beat time.Duration) (stop func()) {
	done := make(chan struct{})
	go func() {
		for {
			select {
			case <-done:
				return
			case now := <-time.After(beat):
				_ = os.Chtimes(string(o), now, now)
			}
		}
	}()
	return func() { done <- struct{}{} }
}
