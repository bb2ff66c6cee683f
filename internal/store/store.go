// Package store keeps saved work in an output folder, and keeps a second run out of that folder.
package store

import (
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/convstudy/convstudy/internal/atomicfile"
)

var (
	// ErrDamaged marks a saved file that cannot be trusted, and whose work must be done again.
	ErrDamaged = errors.New("the saved work is damaged")
	// ErrNewer marks a file in a format that this build does not know yet.
	ErrNewer = errors.New("the work was saved by a newer convstudy; use that version, or another output folder")
)

// Store is the saved work of one output folder. Any number of goroutines and processes may use it
// at once. Names are relative paths with forward slashes, usually made from a Key.
type Store struct{ dir string }

// Open returns the store in out/.convstudy/work. Nothing is created before the first Save.
func Open(out string) Store { return Store{filepath.Join(out, PrivateFolder, "work")} }

// Key hashes parts into 32 hexadecimal digits. Where one part ends and the next begins counts too.
func Key(parts ...string) string {
	hash := sha256.New()
	for _, part := range parts {
		fmt.Fprintf(hash, "%d:%s", len(part), part)
	}
	return hex.EncodeToString(hash.Sum(nil)[:16])
}

// Path returns the file that holds name.
func (s Store) Path(name string) string { return filepath.Join(s.dir, filepath.FromSlash(name)) }

// Has tells whether name has been saved. It is cheap enough to poll, and leaves checking to Load.
func (s Store) Has(name string) bool {
	info, err := os.Stat(s.Path(name))
	return err == nil && info.Mode().IsRegular()
}

// List returns the names that have been saved directly under a prefix, which is empty or ends in a slash.
func (s Store) List(prefix string) (names []string) {
	entries, _ := os.ReadDir(s.Path(prefix)) // there is no folder before the first Save
	for _, entry := range entries {
		if temporary, _ := filepath.Match(atomicfile.TempPattern, entry.Name()); !temporary && !entry.IsDir() {
			names = append(names, prefix+entry.Name())
		}
	}
	return names
}

// Remove discards name if it can. What stays behind only takes up room.
func (s Store) Remove(name string) {
	if filepath.IsLocal(name) {
		_ = os.Remove(s.Path(name))
	}
}

// Save replaces name with what fill writes, or on failure leaves it as it was.
// A durable file is flushed to the disk before it takes the old one's place.
func (s Store) Save(name string, durable bool, fill func(io.Writer) error) error {
	if !filepath.IsLocal(name) {
		return fmt.Errorf("cannot save %q: the name leads out of %s", name, s.dir)
	}
	write := atomicfile.Write
	if durable {
		write = atomicfile.WriteDurably
	}
	return write(s.Path(name), func(w io.Writer) error { return seal(w, name, fill) })
}

// Load checks the whole of name's file, and only then streams what was saved to read.
// Errors about the file match fs.ErrNotExist, ErrNewer or, even if it is merely unreadable,
// ErrDamaged. An error from read is returned as it is.
func (s Store) Load(name string, read func(io.Reader) error) error {
	file, err := os.Open(s.Path(name))
	if errors.Is(err, fs.ErrNotExist) {
		return err
	} else if err != nil {
		return fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	defer func() { _ = file.Close() }()
	content, err := unseal(file, name)
	if errors.Is(err, ErrNewer) {
		return fmt.Errorf("%s: %w", s.Path(name), err)
	} else if err != nil {
		return fmt.Errorf("%s: %w: %w", s.Path(name), ErrDamaged, err)
	}
	return read(bufio.NewReaderSize(content, 1<<16))
}
