package outdir

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/cespare/xxhash/v2"

	"github.com/convstudy/convstudy/internal/atomicfile"
)

// manifest lists the files that we wrote, as lines of a hash and a path.
// A line is appended before its file appears, so even a killed run leaves no file of ours unlisted.
type manifest struct {
	path   string
	mutex  sync.Mutex
	hashes map[string][]uint64
}

// readManifest skips what it cannot read: a file that is not listed is merely treated as the user's.
func readManifest(dir string) *manifest {
	m := &manifest{path: filepath.Join(dir, ".convstudy", "manifest"), hashes: map[string][]uint64{}}
	text, _ := os.ReadFile(m.path)
	for line := range strings.Lines(string(text)) {
		var hash uint64
		var name string
		if _, err := fmt.Sscanf(line, "%x %q", &hash, &name); err == nil && filepath.IsLocal(filepath.FromSlash(name)) {
			m.hashes[name] = append(m.hashes[name], hash)
		}
	}
	return m
}

func manifestLine(name string, hash uint64) string { return fmt.Sprintf("%016x %q\n", hash, name) }

func (m *manifest) lists(name string, hash uint64) bool {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return slices.Contains(m.hashes[name], hash)
}

func (m *manifest) add(name string, hash uint64) error {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.hashes[name] = append(m.hashes[name], hash)
	if err := os.MkdirAll(filepath.Dir(m.path), 0o777); err != nil {
		return err
	}
	file, err := os.OpenFile(m.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	_, err = file.WriteString(manifestLine(name, hash))
	return errors.Join(err, file.Close())
}

// compact rewrites the manifest with the last hash of each file.
func (m *manifest) compact() error {
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(m.hashes)) {
		text.WriteString(manifestLine(name, m.hashes[name][len(m.hashes[name])-1]))
	}
	return atomicfile.Write(m.path, atomicfile.Bytes([]byte(text.String())))
}

// hashFile fails on anything but a regular file, since we write no links or devices.
func hashFile(path string) (uint64, error) {
	info, err := os.Lstat(path)
	if err != nil {
		return 0, err
	}
	if !info.Mode().IsRegular() {
		return 0, fmt.Errorf("%s is not a regular file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	digest := xxhash.New()
	_, err = io.Copy(digest, file)
	return digest.Sum64(), errors.Join(err, file.Close())
}
