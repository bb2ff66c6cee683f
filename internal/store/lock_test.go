package store

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/convstudy/convstudy/internal/atomicfile"
	"github.com/gofrs/flock"
)

func TestMain(m *testing.M) {
	if out := os.Getenv("STORE_TEST_HOLD"); out != "" {
		release, err := Lock(out)
		fmt.Println(err)
		_, _ = io.Copy(io.Discard, os.Stdin)
		release()
		return
	}
	m.Run()
}

func TestLockRefusesTheLivingAndForgetsTheDead(t *testing.T) {
	out := t.TempDir()
	holder := exec.Command(os.Args[0])
	holder.Env = append(os.Environ(), "STORE_TEST_HOLD="+out)
	_, err := holder.StdinPipe()
	must(t, err)
	said, err := holder.StdoutPipe()
	must(t, err)
	must(t, holder.Start())
	if line, _ := bufio.NewReader(said).ReadString('\n'); line != "<nil>\n" {
		t.Fatal(line)
	}
	if _, err := Lock(out); err == nil || !strings.Contains(err.Error(), fmt.Sprint("in use by another run (process ", holder.Process.Pid)) {
		t.Errorf("beside a live run: %v", err)
	}
	must(t, holder.Process.Kill())
	_ = holder.Wait()
	for range 2 {
		release, err := Lock(out)
		must(t, err)
		release()
		release()
	}
}

func TestLockWithoutHelpFromTheFileSystem(t *testing.T) {
	unsupported := func(*flock.Flock) (bool, error) { return false, errors.ErrUnsupported }
	out := t.TempDir()
	owner := filepath.Join(out, PrivateFolder, "owner")
	must(t, atomicfile.Write(owner, atomicfile.Bytes([]byte("a dead run"))))
	release, err := lock(out, unsupported, 10*time.Millisecond)
	must(t, err)
	defer release()
	if _, err := lock(out, unsupported, time.Minute/10); err == nil {
		t.Error("took a folder in use")
	}
	must(t, os.WriteFile(owner, []byte("process 1 on another host"), 0o666))
	if _, err := lock(out, (*flock.Flock).TryLock, time.Minute/10); err == nil {
		t.Error("took a folder in use on a host whose locks are its own")
	}
}

func TestLockRefusesAFile(t *testing.T) {
	out := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(out, nil, 0o666))
	if _, err := Lock(out); err == nil || !strings.Contains(err.Error(), "--out") {
		t.Errorf("got %v", err)
	}
}

func TestLockClearsOnlyAbandonedFiles(t *testing.T) {
	out := t.TempDir()
	stays := map[string]bool{
		".convstudy-1.tmp":                   false,
		"plots/.convstudy-1.tmp":             false,
		".convstudy/work/.convstudy-old.tmp": false,
		".convstudy/work/.convstudy-new.tmp": true,
		".convstudy/work/old":                true,
		"other/.convstudy/lock":              true,
		"other/.convstudy-1.tmp":             true,
	}
	for name := range stays {
		must(t, atomicfile.Write(filepath.Join(out, name), atomicfile.Bytes(nil)))
		if strings.Contains(name, "old") {
			must(t, os.Chtimes(filepath.Join(out, name), time.Time{}, time.Now().Add(-2*abandonedAfter)))
		}
	}
	release, err := Lock(out)
	must(t, err)
	defer release()
	for name, want := range stays {
		if _, err := os.Stat(filepath.Join(out, name)); (err == nil) != want {
			t.Errorf("%s: %v; want it to stay: %v", name, err, want)
		}
	}
}
