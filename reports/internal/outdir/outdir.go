// Package outdir writes into the output folder without ever losing a file of the user's.
package outdir

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/convstudy/convstudy/internal/atomicfile"
)

// Dir is an output folder. Names in it are relative and separated by slashes.
// Only Put and PutDurably may be called concurrently.
type Dir struct {
	root     string
	manifest *manifest
}

// Open reads what earlier runs wrote to root. It creates nothing.
func Open(root string) *Dir { return &Dir{root: root, manifest: readManifest(root)} }

func (d *Dir) path(name string) string { return filepath.Join(d.root, filepath.FromSlash(name)) }

// Ours reports whether the file is exactly as convstudy wrote it.
func (d *Dir) Ours(name string) bool {
	hash, err := hashFile(d.path(name))
	return err == nil && d.manifest.lists(name, hash)
}

// Obstructed reports whether something other than a folder has this name.
func (d *Dir) Obstructed(name string) bool {
	info, err := os.Stat(d.path(name))
	return err == nil && !info.IsDir()
}

// Put writes a file atomically. A file of the user's in its place, V.svg say, becomes V.kept.svg.
func (d *Dir) Put(name string, content []byte) error { return d.put(name, content, atomicfile.Write) }

// PutDurably is Put for content that must survive a power cut.
func (d *Dir) PutDurably(name string, content []byte) error {
	return d.put(name, content, atomicfile.WriteDurably)
}

func (d *Dir) put(name string, content []byte, write func(string, func(io.Writer) error) error) error {
	hash := xxhash.Sum64(content)
	old, unreadable := hashFile(d.path(name))
	if err := d.manifest.add(name, hash); err != nil {
		return fmt.Errorf("cannot write to %s: %w", d.root, err)
	}
	if unreadable == nil && old == hash {
		return nil
	}
	if d.exists(name) && (unreadable != nil || !d.manifest.lists(name, old)) {
		if err := d.setAside(name); err != nil {
			return err
		}
	}
	return write(d.path(name), atomicfile.Bytes(content))
}

func (d *Dir) exists(name string) bool {
	_, err := os.Lstat(d.path(name))
	return err == nil
}

func (d *Dir) setAside(name string) error {
	extension := path.Ext(name)
	stem := strings.TrimSuffix(name, extension)
	kept := stem + ".kept" + extension
	for i := 2; d.exists(kept); i++ {
		kept = fmt.Sprintf("%s.kept-%d%s", stem, i, extension)
	}
	if err := os.Rename(d.path(name), d.path(kept)); err != nil {
		return fmt.Errorf("cannot move your %s out of the way: %w", d.path(name), err)
	}
	return nil
}

// Clear removes our own unedited files from the top level and from folders, except those to keep.
func (d *Dir) Clear(folders, keep []string) error {
	cleared := map[string]bool{".": true}
	for _, folder := range folders {
		cleared[fold(folder)] = true
	}
	for name := range d.manifest.hashes {
		if !cleared[fold(path.Dir(name))] || slices.Contains(keep, name) {
			continue
		}
		// Where case is ignored, a kept file may be listed under an earlier spelling too.
		respelled := slices.ContainsFunc(keep, func(kept string) bool { return strings.EqualFold(kept, name) })
		if !respelled && d.Ours(name) {
			if err := os.Remove(d.path(name)); err != nil {
				return fmt.Errorf("cannot remove an earlier run's file: %w", err)
			}
		}
		delete(d.manifest.hashes, name)
	}
	for _, folder := range append([]string{"."}, folders...) {
		// What a killed run left half written only wastes space, so a failure here is no reason to stop.
		leftovers, _ := fs.Glob(os.DirFS(d.path(folder)), atomicfile.TempPattern)
		for _, name := range leftovers {
			_ = os.Remove(d.path(path.Join(folder, name)))
		}
	}
	return nil
}

// Tidy shortens the manifest once every write has succeeded.
func (d *Dir) Tidy() error { return d.manifest.compact() }
