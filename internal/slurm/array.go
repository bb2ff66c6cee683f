package slurm

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/convstudy/convstudy/internal/atomicfile"
)

const (
	tokenPrefix  = "convstudy-"
	recordFormat = 1
)

var recordName = regexp.MustCompile(`^(` + tokenPrefix + `[a-z2-7]{16})\.json$`)

// array is the record of one job array. It is on the disk before sbatch is called, so no job of
// ours ever exists without it. The token is the job's name, and the stem of its files' names.
type array struct {
	Format int `json:"format"`
	// User is the submitter's id.
	User int `json:"user"`
	// Keys are those of the tasks, by array index.
	Keys []string `json:"keys"`
	// Accepted is set once sbatch has succeeded. Until then the job may or may not come to exist.
	Accepted bool `json:"accepted"`

	dir, token string
	written    time.Time
}

func newArray(dir string, keys []string) *array {
	token := tokenPrefix + strings.ToLower(rand.Text()[:16])
	return &array{Format: recordFormat, User: os.Getuid(), Keys: keys, dir: dir, token: token}
}

func (a *array) path(suffix string) string { return filepath.Join(a.dir, a.token+suffix) }

func (a *array) log(index string) string { return a.path("-" + index + ".log") }

func (a *array) save() error {
	data, err := json.Marshal(a)
	if err != nil {
		return err
	}
	a.written = time.Now()
	return atomicfile.WriteDurably(a.path(".json"), atomicfile.Bytes(data))
}

// revoke makes the array's tasks exit at once, should they start after we have given up on them.
func (a *array) revoke() error { return atomicfile.Write(a.path(".revoked"), atomicfile.Bytes(nil)) }

func (a *array) revoked() bool {
	_, err := os.Stat(a.path(".revoked"))
	return err == nil
}

// forget removes the record and the script, and keeps the logs.
func (a *array) forget() {
	_ = os.Remove(a.path(".json"))
	_ = os.Remove(a.path(".sh"))
}

// readArrays reads the records in dir. A damaged one has no keys, but its name still finds its job.
func readArrays(dir string) ([]*array, error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("cannot look for earlier Slurm jobs: %w", err)
	}
	var arrays []*array
	for _, entry := range entries {
		name := recordName.FindStringSubmatch(entry.Name())
		if name == nil {
			continue
		}
		a := &array{dir: dir, token: name[1]}
		data, err := os.ReadFile(a.path(".json"))
		if err != nil {
			return nil, fmt.Errorf("cannot read the record of an earlier Slurm job: %w", err)
		}
		if err := json.Unmarshal(data, a); a.Format > recordFormat {
			return nil, fmt.Errorf("%s was written by a newer convstudy; use that version, or another output folder", a.path(".json"))
		} else if err != nil || len(a.Keys) == 0 {
			a.User, a.Keys = os.Getuid(), nil
		}
		if info, err := entry.Info(); err == nil {
			a.written = info.ModTime()
		}
		arrays = append(arrays, a)
	}
	return arrays, nil
}
