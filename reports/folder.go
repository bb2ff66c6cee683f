package reports

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/content"
	"github.com/convstudy/convstudy/reports/internal/document"
	"github.com/convstudy/convstudy/reports/internal/outdir"
)

const (
	resultsFile  = "results.json"
	markdownFile = "report.md"
	pageFile     = "index.html"
)

// CheckFolder refuses a folder that holds a results.json, report.md or index.html that convstudy did not write.
// It changes nothing, and the folder need not exist.
func CheckFolder(dir string) error {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return fmt.Errorf("%s is a file; give --out a folder", dir)
	}
	for _, name := range []string{resultsFile, markdownFile, pageFile} {
		path := filepath.Join(dir, name)
		info, err := os.Stat(path)
		switch {
		case errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return fmt.Errorf("cannot use %s for the results: %w; give --out another folder", dir, err)
		case !info.Mode().IsRegular() || !bearsOurMark(path):
			return fmt.Errorf("%s was not written by convstudy; move it, or give --out another folder", path)
		}
	}
	return nil
}

// bearsOurMark goes by content, so that a copy of an output folder is known without its manifest.
func bearsOurMark(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	head, _ := io.ReadAll(io.LimitReader(file, 1024))
	switch filepath.Base(path) {
	case markdownFile:
		return bytes.Contains(head, []byte(document.MarkdownMark))
	case pageFile:
		return bytes.Contains(head, []byte(document.HTMLMark))
	}
	if bytes.HasPrefix(head, fmt.Appendf(nil, "{\n  \"format\": %d,\n  \"version\": ", record.Format)) &&
		bytes.Contains(head, []byte("\n  \"command\": ")) {
		return true // even if it was cut short
	}
	run, err := record.Read(path)
	return err == nil && run.Studies != nil
}

// newLayout keeps the studies' folders from taking the name of a file of ours.
func newLayout(run *record.Run, dir *outdir.Dir) *content.Layout {
	reserved := []string{resultsFile, markdownFile, pageFile}
	for _, file := range []string{content.VerdictsFile, content.PaperFile, content.OverviewFile, content.SecondOverviewFile} {
		reserved = append(reserved, file+".png")
		for _, format := range encodings {
			reserved = append(reserved, file+format.extension)
		}
	}
	return content.NewLayout(run, outdir.NewNames(reserved...), dir.Obstructed)
}
