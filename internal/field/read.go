package field

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/convstudy/convstudy/internal/machine"
)

const (
	// MaxBytes limits an array, with all its times.
	MaxBytes = 16 << 30
	// maxDecodedBytes limits text and compressed arrays, which must be decoded from start to end.
	maxDecodedBytes = 2 << 30
)

// A source is a file, or something like it.
type source interface {
	io.ReaderAt
	Size() int64
}

// A request says what to take from a file.
type request struct {
	grid Grid
	// variable names the array of an archive, or the column of a table.
	variable string
}

// A format is known by how its files start.
type format struct {
	magic string
	read  func(ctx context.Context, file source, want request) (*array, error)
}

var formats = []format{
	{npyMagic, readNPY},
	{"PK\x03\x04", readNPZ},
	{"PK\x05\x06", readNPZ}, // an empty archive
	{"\x89HDF", unreadable("an HDF5 or NetCDF file")},
	{"CDF\x01", unreadable("a NetCDF file")},
	{"CDF\x02", unreadable("a NetCDF file")},
	{"MATLAB ", unreadable("a MATLAB file")},
	{"\x1f\x8b", unreadable("compressed with gzip")},
	{"# vtk DataFile", unreadable("a VTK file")},
}

func unreadable(what string) func(context.Context, source, request) (*array, error) {
	return func(context.Context, source, request) (*array, error) {
		return nil, fmt.Errorf("this is %s; write the field as .npy, .npz or plain text", what)
	}
}

// A lineError is a fault on one line of a text.
type lineError struct {
	line int
	error
}

func readFile(ctx context.Context, path string, want request) (*array, error) {
	a, err := openAndRead(ctx, path, want)
	if onLine, ok := errors.AsType[lineError](err); ok {
		path += fmt.Sprint(":", onLine.line)
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("%w; check file under [[field]], and that every mesh has its file", pathErr.Err)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return a, nil
}

func openAndRead(ctx context.Context, path string, want request) (*array, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() { // opening a pipe could wait for ever
		return nil, errors.New("this is not a plain file; name the file that holds the field")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return read(ctx, io.NewSectionReader(file, 0, info.Size()), strings.ToLower(filepath.Ext(path)), want)
}

func read(ctx context.Context, file source, extension string, want request) (*array, error) {
	start := make([]byte, min(16, file.Size()))
	if len(start) == 0 {
		return nil, errors.New("the file is empty; make the program close it before it ends")
	}
	if _, err := file.ReadAt(start, 0); err != nil {
		return nil, err
	}
	for _, f := range formats {
		if bytes.HasPrefix(start, []byte(f.magic)) {
			return f.read(ctx, file, want)
		}
	}
	if extension == ".npy" || extension == ".npz" {
		return nil, fmt.Errorf("it does not start as a %s file does; write it with numpy.save or numpy.savez, not with tofile, or give text another ending", extension)
	}
	return readText(ctx, file, want)
}

func overLimit(what string, size, limit float64, cure string) error {
	return fmt.Errorf("%s %s, and the limit is %g GiB; %s", what, machine.FormatBytes(size), limit/(1<<30), cure)
}
