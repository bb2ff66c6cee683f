package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"
	"unicode"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/convstudy/convstudy/record"
)

// A console is the standard streams. Tables go to out; progress and warnings go to err.
type console struct {
	in       io.Reader
	out, err io.Writer

	bar *progressbar.ProgressBar
	// first is the first fraction that was reported, from which a resumed run's time left is judged.
	first   float64
	started time.Time
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// oneStream reports whether tables and messages end up in the same place, as on a terminal.
func (c *console) oneStream() bool {
	info := func(w io.Writer) (info os.FileInfo) {
		if file, ok := w.(*os.File); ok {
			info, _ = file.Stat() // nil is the same file as no other
		}
		return info
	}
	return os.SameFile(info(c.out), info(c.err))
}

func (c *console) colour() bool { return isTerminal(c.out) && os.Getenv("NO_COLOR") == "" }

// printable keeps a user's text from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

func (c *console) warning(study string, w record.Warning) {
	c.clearProgress()
	fmt.Fprintln(c.err, printable("warning: ["+w.Name+"] "+study+": "+w.Text))
}

// warnings prints those of a study's warnings that it does not allow.
func (c *console) warnings(study *record.Study) {
	for _, w := range study.NamedWarnings {
		if !w.Allowed {
			c.warning(study.Name, w)
		}
	}
}

const barSteps = 1000

func (c *console) progress(fraction float64) {
	if c.started.IsZero() {
		c.first, c.started = fraction, time.Now()
	}
	elapsed := time.Since(c.started)
	if elapsed < 500*time.Millisecond || !isTerminal(c.err) {
		return
	}
	if c.bar == nil {
		c.bar = progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(c.err), progressbar.OptionSetWidth(30),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	}
	left := "working"
	if seconds := elapsed.Seconds() * (1 - fraction) / (fraction - c.first); fraction > c.first {
		left = "about " + duration(max(1, seconds)) + " left"
	}
	c.bar.Describe(fmt.Sprintf("%-20s", left))
	_ = c.bar.Set(min(barSteps-1, int(fraction*barSteps))) // nobody is left to tell if the terminal fails
}

func (c *console) clearProgress() {
	if c.bar != nil {
		_ = c.bar.Clear() // as in progress
	}
}

func duration(seconds float64) string {
	for _, unit := range []struct {
		name    string
		seconds float64
	}{{"years", 365.25 * 86400}, {"days", 86400}, {"h", 3600}, {"min", 60}} {
		if seconds >= 1.6*unit.seconds {
			return fmt.Sprintf("%.2g %s", seconds/unit.seconds, unit.name)
		}
	}
	return fmt.Sprintf("%.2g s", seconds)
}
