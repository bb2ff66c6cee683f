// Package command runs somebody else's solver on one mesh and reads the numbers that it prints.
package command

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// Spec says how to run a solver and what to read from it. The tag key:"-" marks what cannot change a number.
type Spec struct {
	// Args is the program and its arguments, in which the placeholders are filled in.
	// No shell reads them, and a shell's own ${dx} is left alone.
	Args []string
	// Dir is the study's folder, as an absolute path. The program runs there unless it is Isolated, and a relative
	// path to the program starts there. A bare name is looked for on PATH first.
	Dir string
	// Isolated tells that each run starts in its own folder, which is empty but for the Templates.
	Isolated  bool
	Templates []Template
	// SharesNothing is the author's word that runs in one folder may go side by side.
	SharesNothing bool
	// Let holds the study's own names that the Templates use.
	Let []Binding
	// Writes lists the files that each run must write, from where it runs. They may hold placeholders.
	Writes []string
	// Timeout limits one run. Zero means no limit.
	Timeout time.Duration `key:"-"`
	// Capture, if set, is a regular expression whose named groups hold the numbers.
	// In it ^ and $ match at each line.
	Capture string
	// Names lists the numbers wanted. There may be none.
	Names []string
}

// Binding is a name, and the text that stands for it.
type Binding struct{ Name, Text string }

// Validate reports the first fault that shows without running the program.
func (s Spec) Validate() error {
	switch {
	case len(s.Args) == 0 || strings.TrimSpace(s.Args[0]) == "":
		return errors.New(`run names no program; write a list such as ["./solver", "--cells", "{cells}"]`)
	case s.Timeout < 0:
		return fmt.Errorf(`the timeout %v is negative; write one such as "60s", or leave it out`, s.Timeout)
	case slices.Contains(s.Names, ""):
		return errors.New("a name to read is empty; write it as the program prints it")
	}
	for _, arg := range s.Args {
		if strings.ContainsRune(arg, 0) {
			return fmt.Errorf("the argument %q holds a NUL character, which no program can receive; remove it", arg)
		}
		if wrong := misspelt(arg); wrong != "" {
			return fmt.Errorf("%s in run is not a placeholder; write {dx}, {cells}, {dt}, {steps}, {level}, {here} or a name under [let]", wrong)
		}
	}
	if s.Capture == "" {
		return nil
	}
	_, err := compileCapture(s.Capture, s.Names)
	return err
}
