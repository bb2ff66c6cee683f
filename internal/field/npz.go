package field

import (
	"archive/zip"
	"compress/flate"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/convstudy/convstudy/internal/suggest"
)

var errDamagedArchive = errors.New("the archive is cut off or damaged; make the program close it before it ends, and check that the disk has room")

func readNPZ(ctx context.Context, file source, want request) (*array, error) {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return nil, errDamagedArchive
	}
	member, err := findArray(archive, want.variable)
	if err != nil {
		return nil, err
	}
	size := float64(member.UncompressedSize64)
	if member.Method != zip.Store && size > maxDecodedBytes {
		return nil, overLimit(fmt.Sprintf("the compressed array %q unpacks to", want.variable), size, maxDecodedBytes, "store it without compression, or only its last time")
	}
	r, err := member.Open()
	if err != nil {
		return nil, fmt.Errorf("the array %q cannot be unpacked: %w; write it with numpy.savez", want.variable, err)
	}
	defer func() { _ = r.Close() }()
	a, err := decodeNPY(ctx, r, size, want.grid)
	if err == nil {
		_, err = io.Copy(io.Discard, r) // the checksum is tested at the end
	}
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	switch {
	case corrupt, errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, zip.ErrChecksum), errors.Is(err, zip.ErrFormat):
		return nil, errDamagedArchive
	case err != nil:
		return nil, fmt.Errorf("array %q: %w", want.variable, err)
	}
	return a, nil
}

// findArray also takes a lone array that numpy.savez was given without a name.
func findArray(archive *zip.Reader, variable string) (found *zip.File, err error) {
	var names []string
	for _, member := range archive.File {
		name, isArray := strings.CutSuffix(member.Name, ".npy")
		if !isArray {
			continue
		}
		if names = append(names, name); name == variable || name == "arr_0" && len(archive.File) == 1 {
			found = member
		}
	}
	switch {
	case found != nil:
		return found, nil
	case names == nil:
		return nil, errors.New("this archive or workbook holds no .npy array; write the field as .npy, .npz or plain text")
	}
	return nil, fmt.Errorf("there is no array %q; name it with variable under [[field]]; %s", variable, suggest.For(variable, names))
}
