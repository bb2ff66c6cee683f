package field

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/convstudy/convstudy/internal/kernel"
)

const (
	npyMagic       = "\x93NUMPY"
	maxHeaderBytes = 64 << 10
	bytesPerRead   = 256 << 10
)

// A numberType decodes little-endian numbers that start stride bytes apart.
type numberType struct {
	bytes     int
	precision float64
	decode    func(out []float64, data []byte, stride int)
}

var numberTypes = map[string]numberType{
	"f8": {8, 0, func(out []float64, data []byte, stride int) {
		for i := range out {
			out[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[i*stride:]))
		}
	}},
	"f4": {4, 0x1p-24, func(out []float64, data []byte, stride int) {
		for i := range out {
			out[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(data[i*stride:])))
		}
	}},
	"i8": {8, 0, func(out []float64, data []byte, stride int) {
		for i := range out {
			out[i] = float64(int64(binary.LittleEndian.Uint64(data[i*stride:])))
		}
	}},
	"i4": {4, 0, func(out []float64, data []byte, stride int) {
		for i := range out {
			out[i] = float64(int32(binary.LittleEndian.Uint32(data[i*stride:])))
		}
	}},
}

// npyHeader is what a .npy file says of its array.
type npyHeader struct {
	numberType
	bigEndian, fortran bool
	// native tells that the numbers are float64 as this machine has them.
	native bool
	shape  []int
	// length is that of the header itself.
	length int64
}

var (
	descrKey   = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:\[|['"]([<>=|]?)([^'"]{0,20})['"])`)
	fortranKey = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)\b`)
	shapeKey   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(((?:\s*\d+L?\s*,){0,32}(?:\s*\d+L?)?)\s*\)`)

	errHeaderCutOff = errors.New("the file is cut off within its header; make the program close it before it ends, and check that the disk has room")
	errHeader       = errors.New("its header is not that of a .npy file; write it with numpy.save")
)

func readNPYHeader(r io.Reader) (h npyHeader, err error) {
	var start [len(npyMagic) + 6]byte
	const versionAt, lengthAt = len(npyMagic), len(npyMagic) + 2
	if _, err := io.ReadFull(r, start[:lengthAt]); err != nil {
		return h, errHeaderCutOff
	}
	if version := start[versionAt]; string(start[:versionAt]) != npyMagic || version < 1 || version > 3 {
		return h, errHeader
	}
	textAt := lengthAt + 2*min(int(start[versionAt]), 2)
	if _, err := io.ReadFull(r, start[lengthAt:textAt]); err != nil {
		return h, errHeaderCutOff
	}
	length := binary.LittleEndian.Uint32(start[lengthAt:])
	if length > maxHeaderBytes {
		return h, fmt.Errorf("its header claims to be %d bytes long, and the limit is %d KiB; write it with numpy.save", length, maxHeaderBytes>>10)
	}
	text := make([]byte, length)
	if _, err := io.ReadFull(r, text); err != nil {
		return h, errHeaderCutOff
	}
	h.length = int64(textAt + len(text))
	return h, h.parse(string(text))
}

func (h *npyHeader) parse(text string) error {
	descr, fortran, shape := descrKey.FindStringSubmatch(text), fortranKey.FindStringSubmatch(text), shapeKey.FindStringSubmatch(text)
	if descr == nil || fortran == nil || shape == nil {
		return errHeader
	}
	var known bool
	switch h.numberType, known = numberTypes[descr[2]]; {
	case strings.HasPrefix(descr[2], "c"):
		return errors.New("it holds complex numbers; save the real and the imaginary part as two fields")
	case descr[2] == "" || descr[2] == "O":
		return errors.New("it holds records or Python objects; save one plain array of numbers")
	case !known:
		return fmt.Errorf("its numbers have the type %q; save them with 32 or 64 bits, as by astype(float)", descr[1]+descr[2])
	}
	h.bigEndian, h.fortran = descr[1] == ">", fortran[1] == "True"
	h.native = descr[2] == "f8" && h.bigEndian == cpu.IsBigEndian
	for _, digits := range strings.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' }) {
		n, _ := strconv.Atoi(digits) // one that is too large comes back as the largest int, which the limit refuses
		h.shape = append(h.shape, n)
	}
	return nil
}

func readNPY(ctx context.Context, file source, want request) (*array, error) {
	return decodeNPY(ctx, io.NewSectionReader(file, 0, file.Size()), float64(file.Size()), want.grid)
}

// decodeNPY reads a file of the given size. It allocates nothing large until the header agrees with that size and with the grid.
func decodeNPY(ctx context.Context, r io.Reader, size float64, g Grid) (*array, error) {
	h, err := readNPYHeader(r)
	if err != nil {
		return nil, err
	}
	switch promised, held := product(h.shape)*float64(h.bytes), size-float64(h.length); {
	case !(promised <= MaxBytes):
		return nil, overLimit("its header, with the shape "+shapeText(h.shape)+", promises", promised, MaxBytes, "check the header, or store only the last time")
	case held < promised:
		return nil, fmt.Errorf("the array is cut off: its shape %s needs %.0f bytes, and the file holds %.0f; "+
			"make the program close the file before it ends, and check that the disk has room", shapeText(h.shape), promised, held)
	case held > promised:
		return nil, fmt.Errorf("%.0f bytes follow the array of shape %s; write one array to a file, and do not append to it", held-promised, shapeText(h.shape))
	}
	a := &array{Grid: g, fortran: h.fortran && len(g.Axes) > 1, precision: h.precision}
	times, err := a.timesIn(h.shape)
	if err != nil {
		return nil, err
	}
	a.values = kernel.NewRow(int(g.Size()))
	return a, h.readLastTime(ctx, r, a.values, times)
}

func (h *npyHeader) readLastTime(ctx context.Context, r io.Reader, values []float64, times int) (err error) {
	stride := h.bytes
	if h.fortran {
		stride *= times
	} else {
		err = skip(r, int64(times-1)*int64(len(values))*int64(h.bytes))
	}
	buffer, inPlace := make([]byte, min(bytesPerRead, len(values)*stride)), h.native && stride == h.bytes
	for chunk := range slices.Chunk(values, max(1, len(buffer)/stride)) {
		data := buffer[:(len(chunk)-1)*stride+h.bytes]
		if inPlace {
			data = unsafe.Slice((*byte)(unsafe.Pointer(&chunk[0])), len(data))
		}
		if err == nil {
			err = errors.Join(ctx.Err(), skip(r, int64(stride-h.bytes)))
		}
		if err == nil {
			_, err = io.ReadFull(r, data)
		}
		if err != nil {
			return err
		}
		if inPlace {
			continue
		}
		for i := 0; h.bigEndian && i < len(data); i += stride {
			slices.Reverse(data[i : i+h.bytes])
		}
		h.decode(chunk, data, stride)
	}
	return nil
}

func skip(r io.Reader, bytes int64) (err error) {
	if seeker, ok := r.(io.Seeker); ok {
		_, err = seeker.Seek(bytes, io.SeekCurrent)
	} else {
		_, err = io.CopyN(io.Discard, r, bytes)
	}
	return err
}
