package sources

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
)

// No portable call tells who wrote a file. So a file that changed during a run is taken for the runs' own on
// evidence, and otherwise for a source that somebody edited.

// A history is what the runs did to one file.
type history struct {
	// left has the file as each run that changed it left it.
	left []State
	// created tells that it came into being during a run, and expected that a run was known to write it.
	created, expected bool
	// rewritten tells that it changed anew in every run of a study.
	rewritten bool
}

func (h *history) byRuns() bool { return h != nil && (h.created || h.expected || h.rewritten) }

// excuses tells that the file is the runs' own and, as it is now, holds nobody else's work. A file that was there
// before any run may be an input that the runs edit in place.
func (h *history) excuses(now State) bool {
	return h.byRuns() && (now.Size == 0 || h.created && h.rewritten || slices.ContainsFunc(h.left, now.Same))
}

var (
	wholeNumber   = regexp.MustCompile(`\d+`)
	decimalNumber = regexp.MustCompile(`\d+(?:\.\d+)?(?:[eE]-?\d+)?`)
	builtName     = regexp.MustCompile(`\.(?:o|obj|a|so|dylib|dll|exe|mod|d|class|jar)$|[/\\](?:build|target|CMakeFiles)[/\\]`)
)

// expects tells that the run line names the file as an output, builds such files, or has the number in its name.
func (r record) expects(path string) bool {
	if slices.ContainsFunc(r.Run.Outputs, func(output string) bool { return within(output, path) }) {
		return true
	}
	if path == r.Run.Program {
		return false
	}
	name := filepath.Join(filepath.Base(filepath.Dir(path)), filepath.Base(path))
	if filepath.Dir(path) == r.Dir {
		name = filepath.Base(path)
	}
	if r.Run.isMarked(name) && !r.runsCode(path) {
		return true
	}
	relative, _ := filepath.Rel(r.Dir, path) // what has none matches nothing
	return r.Run.Builds && (builtName.MatchString(string(filepath.Separator)+relative) || isBinaryProgram(path))
}

// isMarked tells whether text has a number of the run's mesh.
func (r Run) isMarked(text string) bool {
	return slices.ContainsFunc(slices.Concat(wholeNumber.FindAllString(text, -1), decimalNumber.FindAllString(text, -1)), func(digits string) bool {
		number, err := strconv.ParseFloat(digits, 64)
		return err == nil && slices.Contains(r.Marks, number)
	})
}

// markedCode lists the changed code that now has a number of the run's mesh in it.
func (r record) markedCode() (paths []string) {
	const maxRead = 1 << 20
	for path, state := range r.Changed {
		if isCode(path) && state.Size < maxRead {
			if content, err := os.ReadFile(path); err == nil && r.Run.isMarked(string(content)) {
				paths = append(paths, path)
			}
		}
	}
	return paths
}

// runsCode tells that the file is the program, or code that the run line names.
func (r record) runsCode(path string) bool {
	return path == r.Run.Program || isCode(path) && slices.Contains(r.Run.Inputs, path)
}

func isBinaryProgram(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Mode()&0o111 == 0 {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	head, _ := io.ReadAll(io.LimitReader(file, 4)) // a short read matches nothing
	return slices.Contains([]string{"\x7fELF", "\xcf\xfa\xed\xfe"}, string(head))
}

// histories gathers the evidence of all records.
type histories struct {
	files map[string]*history
	// successes counts each series' runs that succeeded, and writes what they did to each file.
	successes map[string]int
	writes    map[[2]string]*writes
}

type writes struct {
	successes int
	times     map[int64]bool
}

func (all *histories) of(path string) *history {
	if all.files[path] == nil {
		all.files[path] = &history{}
	}
	return all.files[path]
}

func (all *histories) add(r record) {
	for path, state := range r.created() {
		h := all.of(path)
		h.created, h.left = true, append(h.left, state)
	}
	if r.Succeeded {
		all.successes[r.Run.Series]++
	}
	for path, state := range r.Changed {
		h, key := all.of(path), [2]string{r.Run.Series, path}
		h.left, h.expected = append(h.left, state), h.expected || r.expects(path)
		// A person at work on the code may well save it during every run.
		if (isCode(path) || path == r.Run.Program) && !slices.Contains(r.Generated, path) {
			continue
		}
		if all.writes[key] == nil {
			all.writes[key] = &writes{times: map[int64]bool{}}
		}
		// One edit shows in all the runs that were going at the time, but with one time.
		if all.writes[key].times[state.Time] = true; r.Succeeded {
			all.writes[key].successes++
		}
	}
}

// conclude draws what takes all records to see.
func (all *histories) conclude() {
	for key, w := range all.writes {
		if w.successes == all.successes[key[0]] && len(w.times) > 1 {
			all.files[key[1]].rewritten = true
		}
	}
	// Only the finest mesh may write step900.vtk, but all write step1.vtk.
	numbered := map[string]bool{}
	for path, h := range all.files {
		if h.rewritten {
			numbered[wholeNumber.ReplaceAllString(path, "0")] = true
		}
	}
	for path, h := range all.files {
		h.expected = h.expected || numbered[wholeNumber.ReplaceAllString(path, "0")]
	}
}
