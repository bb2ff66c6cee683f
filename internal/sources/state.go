package sources

import (
	"bytes"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"sync"

	"github.com/cespare/xxhash/v2"
)

// State is what a file held at some moment. It is zero for a file that does not exist.
type State struct {
	Exists bool
	Size   int64
	// Time is that of the last write, in nanoseconds.
	Time int64
	// Hash is that of the content, or 0 if the file was not read.
	Hash uint64
	// ours marks a study file, or a copy of a run's results.
	ours bool
}

// Same compares contents, or where one was not read, sizes and times.
func (s State) Same(other State) bool {
	if s.Hash != 0 && other.Hash != 0 {
		return s.Hash == other.Hash
	}
	return s.untouched(other)
}

func (s State) untouched(other State) bool {
	return s.Exists == other.Exists && s.Size == other.Size && s.Time == other.Time
}

// Read returns a file's state, with its hash whatever its size.
func Read(path string) State {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return State{}
	}
	return hashed(path, info)
}

func unread(info fs.FileInfo) State {
	return State{Exists: true, Size: info.Size(), Time: info.ModTime().UnixNano()}
}

// known spares reading a file again for each run. It holds a State for each path.
var known sync.Map

func hashed(path string, info fs.FileInfo) State {
	state := unread(info)
	if earlier, ok := known.Load(path); ok && earlier.(State).untouched(state) {
		return earlier.(State)
	}
	file, err := os.Open(path)
	if err != nil {
		return state
	}
	defer func() { _ = file.Close() }()
	hash := xxhash.New()
	head, err := io.ReadAll(io.TeeReader(io.LimitReader(file, 1<<16), hash))
	if _, rest := io.Copy(hash, file); err != nil || rest != nil {
		return state
	}
	state.Hash, state.ours = max(hash.Sum64(), 1), isOurs(path, head)
	known.Store(path, state)
	return state
}

var (
	resultsHead = regexp.MustCompile(`^\{\s+"format": \d+,\s+"version": "[^"]*",(?s:.{0,500})"command": `)
	meshKey     = regexp.MustCompile(`(?m)^\s*(?:\[mesh\]|mesh\.\w+\s*=)`)
	studyKey    = regexp.MustCompile(`(?m)^\s*(?:\[command\]|command\.run\s*=|\[\[state\]\])`)
)

func isOurs(path string, head []byte) bool {
	if strings.HasSuffix(path, ".toml") {
		return meshKey.Match(head) && studyKey.Match(head)
	}
	head = head[:min(len(head), 1024)]
	return resultsHead.Match(head) || bytes.Contains(head, []byte(`<testsuites name="convstudy"`))
}
