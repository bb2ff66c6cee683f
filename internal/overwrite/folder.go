package overwrite

import (
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/convstudy/convstudy/internal/store"
	"github.com/convstudy/convstudy/reports"
)

// A reportFolder knows which paths of the output folder a run may write or clear. The names of its figures and
// tables are known only afterwards, so within a study's folder it goes by their endings.
type reportFolder struct {
	dir     string
	earlier map[string]bool
	endings []string
	studies []string
}

func newReportFolder(dir string, formats []reports.Format, inputs []string) reportFolder {
	f := reportFolder{dir: filepath.Clean(dir), earlier: map[string]bool{}, endings: []string{".png"}}
	for name := range store.Reported(dir) {
		f.earlier[strings.ToLower(name)] = true
	}
	for _, format := range formats {
		f.endings = append(f.endings, "."+strings.Replace(string(format), "latex", "tex", 1))
	}
	for _, input := range inputs {
		if input == "-" {
			input = "table"
		}
		f.studies = append(f.studies, lettersOf(strings.TrimSuffix(filepath.Base(input), filepath.Ext(input))))
	}
	return f
}

// lettersOf leaves what a study's name and its folder's have in common.
func lettersOf(name string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }), "-")
}

// ofAStudy allows for the names of a sweep's values and a table's series, which start with the input's.
func (f reportFolder) ofAStudy(folder string) bool {
	return slices.ContainsFunc(f.studies, func(study string) bool { return strings.HasPrefix(lettersOf(folder)+"-", study+"-") })
}

func (f reportFolder) reported(name string) bool {
	relative, inside := below(f.dir, name)
	return inside && f.earlier[relative]
}

func (f reportFolder) replaces(name string) bool {
	relative, inside := below(f.dir, name)
	parts, ending := strings.Split(relative, "/"), path.Ext(relative)
	written := slices.Contains(f.endings, ending)
	switch {
	case !inside:
		return false
	case parts[0] == store.PrivateFolder:
		return true
	case len(parts) == 1:
		return f.earlier[relative] || slices.Contains([]string{"results.json", "report.md", "index.html"}, relative) ||
			written && (ending == ".png" || slices.Contains([]string{"orders", "paper"}, strings.TrimSuffix(relative, ending)))
	case len(parts) == 2:
		return f.ofAStudy(parts[0]) && (f.earlier[relative] || written || strings.HasSuffix(relative, "snapshots.json"))
	}
	return parts[0] == store.RunsFolder && f.ofAStudy(parts[1])
}

// needsFolderAt tells whether name is the output folder, lies above it, or would stand where a folder goes in it.
func (f reportFolder) needsFolderAt(name string) bool {
	_, above := below(name, f.dir)
	relative, inside := below(f.dir, name)
	return above || inside && (relative == store.RunsFolder || slices.Contains(f.studies, lettersOf(relative)))
}
