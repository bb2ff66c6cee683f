// Package textfile reads text as people save it: in any of the usual encodings, with any line ends.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	unicodes "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Text is a decoded file.
type Text struct {
	// Content is UTF-8 with "\n" line ends and no byte-order mark.
	Content string
	// Legacy tells that the file was not Unicode, and was read as Windows-1252.
	Legacy bool
}

// ReadFile reads and decodes a file of at most limit bytes.
func ReadFile(path string, limit int64) (Text, error) {
	file, err := Open(path)
	if err != nil {
		return Text{}, err
	}
	defer func() { _ = file.Close() }()
	return Read(path, file, limit)
}

// Open opens a file, with the message of ReadFile if it cannot.
func Open(path string) (*os.File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	return file, nil
}

// ReadBytes reads at most limit bytes. Messages call the source name.
func ReadBytes(name string, r io.Reader, limit int64) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, limit+1))
	if err != nil {
		return nil, unreadable(name, err)
	}
	if int64(len(data)) > limit {
		return nil, fmt.Errorf("%s is larger than the limit of %d MiB; check that it is the right file", name, limit>>20)
	}
	return data, nil
}

// Read reads and decodes at most limit bytes.
func Read(name string, r io.Reader, limit int64) (Text, error) {
	data, err := ReadBytes(name, r, limit)
	if err != nil {
		return Text{}, err
	}
	text, err := Decode(data)
	if err != nil {
		return Text{}, fmt.Errorf("%s: %w", name, err)
	}
	return text, nil
}

func unreadable(name string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot read %s: %w", name, err)
}

// Decode finds the encoding of data and decodes it.
func Decode(data []byte) (Text, error) {
	var text Text
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return text, errors.New("this is a workbook, a document or an archive; save it as plain text or CSV")
	}
	from := wideEncoding(data)
	if from == nil && !utf8.Valid(data) {
		from, text.Legacy = charmap.Windows1252, true
		data = bytes.TrimPrefix(data, []byte("\ufeff"))
	}
	if from != nil {
		decoded, err := from.NewDecoder().Bytes(data)
		if err != nil {
			return text, fmt.Errorf("%w; save it as UTF-8", err)
		}
		data = decoded
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return text, errors.New("this is not a text file; save it as plain text in UTF-8")
	}
	text.Content = strings.TrimRight(lineEnds.Replace(string(data)), "\x1a")
	return text, nil
}

// A doubled carriage return comes from writing CRLF through a Windows text stream.
var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u0085", "\n", "\ufeff", "")

// wideEncoding recognises UTF-16 and UTF-32 by their mark, or UTF-16 by the zero bytes of its ASCII.
func wideEncoding(data []byte) encoding.Encoding {
	var zeros [2]int
	head := data[:min(len(data), 1024)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xff\xfe")), zeros[1] > len(head)/4 && zeros[0] < zeros[1]/8:
		return unicodes.UTF16(unicodes.LittleEndian, unicodes.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xfe\xff")), zeros[0] > len(head)/4 && zeros[1] < zeros[0]/8:
		return unicodes.UTF16(unicodes.BigEndian, unicodes.IgnoreBOM)
	}
	return nil
}

// Plain replaces the minus signs and spaces of typeset text by their ASCII forms, and drops invisible characters.
func Plain(s string) string { return strings.Map(PlainRune, s) }

// PlainRune is Plain for one character. It returns -1 for one that is dropped.
func PlainRune(r rune) rune {
	switch {
	case r < utf8.RuneSelf:
		return r
	case strings.ContainsRune("−‐‑‒–—﹣－", r):
		return '-'
	case unicode.Is(unicode.Zs, r):
		return ' '
	case unicode.Is(unicode.Cf, r):
		return -1
	}
	return r
}
