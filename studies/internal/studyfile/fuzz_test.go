package studyfile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func FuzzRead(f *testing.F) {
	paths, err := filepath.Glob("../../../examples/studies/*.toml")
	if err != nil || paths == nil {
		f.Fatal("there are no examples to start from", err)
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(text))
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, err := Read(Source{File: "s.toml", Dir: "testdata", Text: text})
		if placed, ok := errors.AsType[*Error](err); err != nil && (!ok || placed.File != "s.toml" || placed.Line > 1+strings.Count(text, "\n")+strings.Count(text, "\r")) {
			t.Errorf("the error has no place in the file: %v", err)
		}
	})
}
