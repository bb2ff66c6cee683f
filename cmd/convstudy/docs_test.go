//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	shellBlock = regexp.MustCompile("(?s)```sh\n(.*?)```")
	pageLink   = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]+))?\)`)
	heading    = regexp.MustCompile(`(?m)^#+ (.*)$`)
)

func pages(t *testing.T) map[string]string {
	paths, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	must(t, err)
	texts := map[string]string{}
	for _, path := range append(paths, filepath.Join(root, "README.md")) {
		text, err := os.ReadFile(path)
		must(t, err)
		texts[path] = string(text)
	}
	return texts
}

// runBlocks runs each page's sh blocks in turn: those that need Slurm, or the others.
func runBlocks(t *testing.T, onSlurm bool) {
	for path, text := range pages(t) {
		script := ""
		for _, block := range shellBlock.FindAllStringSubmatch(text, -1) {
			if strings.Contains(block[1], "--executor slurm") == onSlurm {
				script += block[1]
			}
		}
		if script == "" {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			shell := exec.Command("sh", "-exc", script)
			shell.Dir = t.TempDir()
			must(t, os.Symlink(filepath.Join(root, "examples"), filepath.Join(shell.Dir, "examples")))
			if printed, err := shell.CombinedOutput(); err != nil {
				t.Errorf("%v\n%s", err, printed)
			}
		})
	}
}

func TestTheCommandsInTheDocsWork(t *testing.T) { runBlocks(t, false) }

func TestTheLinksInTheDocsLeadSomewhere(t *testing.T) {
	texts := pages(t)
	for path, text := range texts {
		for _, link := range pageLink.FindAllStringSubmatch(text, -1) {
			target := path
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(path), link[1])
			}
			_, err := os.Stat(target)
			found := link[2] == ""
			for _, title := range heading.FindAllStringSubmatch(texts[target], -1) {
				found = found || strings.NewReplacer(" ", "-", ".", "").Replace(strings.ToLower(title[1])) == link[2]
			}
			if err != nil || !found {
				t.Errorf("%s: %s", filepath.Base(path), link[0])
			}
		}
	}
}

func TestImportsRunOneWay(t *testing.T) {
	const module = "github.com/convstudy/convstudy/"
	for pkg, barred := range map[string][]string{
		"fit":     {module + "internal", module + "record", "gonum.org/v1/plot"},
		"solver":  {module + "refsol", module + "record", module + "fit", "toml", "gonum.org/v1/plot"},
		"studies": {module + "reports", "gonum.org/v1/plot"},
		"reports": {module + "fit", module + "solver"},
	} {
		imports, err := exec.Command("go", "list", "-deps", module+pkg).Output()
		must(t, err)
		for _, name := range barred {
			if strings.Contains(string(imports), name) {
				t.Errorf("%s imports %s", pkg, name)
			}
		}
	}
}
