package command

import (
	"io"
	"strings"
	"sync"
	"time"
)

// MaxOutput is the most that one run may print, on standard output and standard error together.
const MaxOutput = 64 << 20

const (
	endingBytes = 4096
	endingLines = 15
)

// transcript keeps what a program prints.
type transcript struct {
	// overflow is closed once the output has passed MaxOutput.
	overflow chan struct{}

	mutex          sync.Mutex
	log            io.Writer
	stdout, stderr strings.Builder
	size           int64
	end            []byte // of both streams, in the order of arrival
	lastWrite      time.Time
}

// record copies from into stream, which is t.stdout or t.stderr, until from ends or is closed.
func (t *transcript) record(stream *strings.Builder, from io.Reader) {
	buffer := make([]byte, 32<<10)
	for {
		n, err := from.Read(buffer)
		if n > 0 {
			t.add(stream, buffer[:n])
		}
		if err != nil {
			return
		}
	}
}

func (t *transcript) add(stream *strings.Builder, data []byte) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.size > MaxOutput {
		return
	}
	if t.size += int64(len(data)); t.size > MaxOutput {
		close(t.overflow)
		return
	}
	stream.Write(data)
	_, _ = t.log.Write(data) // a log that is cut short spoils no number
	t.lastWrite = time.Now()
	t.end = append(t.end, data...)
	t.end = t.end[max(len(t.end)-endingBytes, 0):]
}

// Ending returns the last few lines of printed text, indented, and fit to show on a terminal.
func Ending(printed string) string {
	text := plain(printed[max(len(printed)-endingBytes, 0):])
	text = strings.Map(func(r rune) rune {
		if r < ' ' && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, text)
	if text = strings.TrimSpace(text); text == "" {
		return ""
	}
	lines := strings.Split(text, "\n")
	return "    " + strings.Join(lines[max(len(lines)-endingLines, 0):], "\n    ")
}
