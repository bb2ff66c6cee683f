package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"os"

	"github.com/cespare/xxhash/v2"
)

// A file is, with little-endian integers:
//
//	magic | version u32 | ^version u32 | name's length u32 | name | content | content's length u64 | its XXH64 u64
//
// The version is written twice so that a damaged one is not taken for a newer one.
const (
	magic       = "convstudy work\n\x00"
	version     = 1
	trailerSize = 16
)

var order = binary.LittleEndian

func header(format uint32, name string) []byte {
	head := order.AppendUint32([]byte(magic), format)
	head = order.AppendUint32(head, ^format)
	return append(order.AppendUint32(head, uint32(len(name))), name...)
}

// summary is a writer that gathers what the trailer says of the content.
type summary struct {
	length uint64
	hash   *xxhash.Digest
}

func (s *summary) Write(data []byte) (int, error) {
	s.length += uint64(len(data))
	return s.hash.Write(data)
}

func (s *summary) trailer() []byte {
	return order.AppendUint64(order.AppendUint64(nil, s.length), s.hash.Sum64())
}

// seal writes a whole file around what fill writes.
func seal(w io.Writer, name string, fill func(io.Writer) error) error {
	if _, err := w.Write(header(version, name)); err != nil {
		return err
	}
	content := summary{hash: xxhash.New()}
	if err := fill(io.MultiWriter(w, &content)); err != nil {
		return err
	}
	_, err := w.Write(content.trailer())
	return err
}

// unseal checks all of file and returns its content.
func unseal(file *os.File, name string) (io.Reader, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	want := header(version, name)
	head := make([]byte, len(want))
	if _, err := file.ReadAt(head, 0); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	start := int64(len(head))
	length := info.Size() - start - trailerSize
	format, complement := order.Uint32(head[len(magic):]), order.Uint32(head[len(magic)+4:])
	switch {
	case bytes.HasPrefix(head, []byte(magic)) && format == ^complement && format > version:
		return nil, ErrNewer
	case length < 0:
		return nil, errors.New("the file is cut short")
	case !bytes.Equal(head, want):
		return nil, errors.New("its header names another format or other work")
	}
	content := summary{hash: xxhash.New()}
	if _, err := io.CopyBuffer(&content, io.NewSectionReader(file, start, length), make([]byte, 1<<16)); err != nil {
		return nil, err
	}
	trailer := make([]byte, trailerSize)
	if _, err := file.ReadAt(trailer, start+length); err != nil {
		return nil, err
	}
	if !bytes.Equal(trailer, content.trailer()) {
		return nil, errors.New("its length or checksum is wrong")
	}
	return io.NewSectionReader(file, start, length), nil
}
