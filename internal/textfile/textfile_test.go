package textfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestEncodingsAndLineEnds(t *testing.T) {
	const want = "Größe;€\n0,1;2\n"
	for name, enc := range map[string]encoding.Encoding{
		"UTF-8":             unicode.UTF8,
		"UTF-8 with a mark": unicode.UTF8BOM,
		"UTF-16LE":          unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":          unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"bare UTF-16LE":     unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"bare UTF-16BE":     unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32LE":          utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32BE":          utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
		"Windows-1252":      charmap.Windows1252,
	} {
		for _, end := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
			data, err := enc.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", end) + "\x1a"))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := Decode(data); err != nil || got != (Text{want, name == "Windows-1252"}) {
				t.Errorf("%s with %q: got %+v, %v", name, end, got, err)
			}
		}
	}
}

func TestWhatIsNotTextIsRefused(t *testing.T) {
	for data, want := range map[string]string{
		"PK\x03\x04sheet":             "workbook",
		"\x7fELF\x02\x01\x00\x00\x00": "not a text file",
		strings.Repeat("x", 1<<20+1):  "limit of 1 MiB",
	} {
		if _, err := Read("f", strings.NewReader(data), 1<<20); err == nil || !strings.HasPrefix(err.Error(), "f") || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestReadFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "table")
	if _, err := ReadFile(path, 3); !errors.Is(err, fs.ErrNotExist) || strings.Count(err.Error(), path) != 1 {
		t.Errorf("got %v, want a missing file that is named once", err)
	}
	if err := os.WriteFile(path, []byte("abc"), 0o600); err != nil {
		t.Fatal(err)
	}
	if got, err := ReadFile(path, 3); err != nil || got.Content != "abc" {
		t.Errorf("a file as long as the limit gave %+v, %v", got, err)
	}
}

func TestPlain(t *testing.T) {
	if got, want := Plain("−1\u00a0e–3\u200b Δx"), "-1 e-3 Δx"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
