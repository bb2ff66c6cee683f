package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/convstudy/convstudy/internal/sources"
)

// Invocation is one run of a program, on one mesh of one study.
type Invocation struct {
	Spec Spec
	Mesh Mesh
	// Out is the output folder, as an absolute path.
	Out string `key:"-"`
	// Study and Label, such as "cells=16", name the run's folder there.
	Study, Label string
}

// Output is what one run gave.
type Output struct {
	// Numbers are in the order of Spec.Names. One that was reported as NaN or infinite is kept so.
	Numbers []float64
	// H is the mesh size that the program reported as h, or NaN.
	H float64
	// Seconds is the wall time. ProcessorSeconds includes, on Unix, the children that the program waited for.
	Seconds, ProcessorSeconds float64
	// Written has the state of each of Spec.Writes.
	Written []sources.State
}

// InstalledProgram identifies the program if it lies outside the study's folder, and is otherwise empty.
func (i Invocation) InstalledProgram() string {
	name, _ := i.Spec.Fill(i.Spec.Args[0], i.Mesh) // one that cannot be filled in is not found
	program, err := locate(name, i.Spec.Dir)
	if relative, _ := filepath.Rel(i.Spec.Dir, program); err != nil || filepath.IsLocal(relative) {
		return ""
	}
	return fmt.Sprint(sources.Read(program).Hash)
}

// StillHas tells whether the files that a run left for File are as it left them.
func (i Invocation) StillHas(output Output) bool {
	return slices.EqualFunc(i.written(), output.Written, sources.State.Same)
}

func (i Invocation) written() (states []sources.State) {
	for _, name := range i.Spec.Writes {
		states = append(states, sources.Read(i.File(name)))
	}
	return states
}

// Do runs the program and reads its numbers. When it returns, the program and the children in its process group
// are dead. If ctx ends first the error is ctx.Err(); any other failure of a program that started shows the end of
// its output. Its sources are recorded under key.
// If the run has to wait for another convstudy's, waiting is called first; it may be nil.
func (i Invocation) Do(ctx context.Context, key string, waiting func()) (output Output, err error) {
	if err := errors.Join(ctx.Err(), i.Spec.Validate()); err != nil {
		return Output{}, err
	}
	args, err := i.Spec.fillAll(i.Spec.Args, i.Mesh)
	if err != nil {
		return Output{}, err
	}
	release, err := i.Spec.takeTurn(ctx, waiting)
	if err != nil {
		return Output{}, err
	}
	defer release()
	log, err := i.makeFolder()
	if err != nil {
		return Output{}, fmt.Errorf("cannot make the run's folder: %w", err)
	}
	end := sources.Open(i.Out, i.Spec.Dir).Begin(i.Describe(key))
	output, err = i.run(ctx, args, log)
	end(err == nil)
	path := i.closeLog(log)
	if failed, ok := errors.AsType[*failure](err); ok {
		failed.log = path
	}
	return output, err
}

func (i Invocation) run(ctx context.Context, args []string, log io.Writer) (Output, error) {
	s, workDir, programDir := i.Spec, i.Spec.Dir, i.Spec.Dir
	if s.Isolated {
		workDir = i.Folder()
		if err := s.writeTemplates(workDir, i.Mesh); err != nil {
			return Output{}, err
		}
		if s.isTemplate(args[0]) {
			programDir = workDir
		}
	}
	program, err := locate(args[0], programDir)
	if err != nil {
		return Output{}, err
	}
	promises, err := i.promises(workDir)
	if err != nil {
		return Output{}, err
	}
	cmd := exec.Command(program, args[1:]...)
	cmd.Dir = workDir
	running, err := start(cmd, log)
	if err != nil {
		return Output{}, unstartable(args[0], err)
	}
	err = running.wait(ctx, s.Timeout)
	if err != nil && ctx.Err() != nil {
		return Output{}, ctx.Err()
	}
	output := Output{H: math.NaN()}
	if err == nil && len(s.Names) > 0 {
		output, err = s.read(running.stdout.String(), running.stderr.String())
	}
	for _, p := range promises {
		if err == nil {
			err = p.keep()
		}
	}
	if err != nil {
		return Output{}, &failure{args: args, cause: err, hint: s.isolationHint(args), ending: Ending(string(running.end))}
	}
	output.Written, output.Seconds = i.written(), running.ended.Sub(running.began).Seconds()
	output.ProcessorSeconds = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	return output, nil
}

func (s Spec) isTemplate(name string) bool {
	return slices.ContainsFunc(s.Templates, func(t Template) bool { return filepath.Clean(t.Name) == filepath.Clean(name) })
}

// isolationHint names a file that an isolated run was told of, but cannot see.
func (s Spec) isolationHint(args []string) string {
	for _, arg := range args[1:] {
		for _, word := range append([]string{arg}, scriptWord.FindAllString(arg, -1)...) {
			if info, err := os.Stat(filepath.Join(s.Dir, word)); s.Isolated && err == nil && info.Mode().IsRegular() && !s.isTemplate(word) {
				return fmt.Sprintf(". It started in a folder of its own, so if it is to read %s, write {here}/%[1]s", word)
			}
		}
	}
	return ""
}

// A failure is that of a program which started.
type failure struct {
	args              []string
	cause             error
	hint, ending, log string
}

func (f *failure) Unwrap() error { return f.cause }

func (f *failure) Error() string {
	if f.ending == "" {
		return fmt.Sprintf("`%s` %v%s. It printed nothing", display(f.args), f.cause, f.hint)
	}
	return fmt.Sprintf("`%s` %v%s. Its output, kept in %s, ends:\n%s", display(f.args), f.cause, f.hint, f.log, f.ending)
}
