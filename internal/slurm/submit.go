package slurm

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/convstudy/convstudy/internal/atomicfile"
)

// memoryStep is what requests are rounded up to, in MiB, so that small tasks share an array.
const memoryStep = 64

// class is what all the tasks of one array ask for.
type class struct {
	cores  int
	mib    int64
	serial string
}

func classOf(task Task) class {
	c := class{cores: max(task.Cores, 0), serial: task.Serial}
	if task.Memory > 0 {
		c.mib = ((task.Memory-1)/(memoryStep<<20) + 1) * memoryStep
	}
	return c
}

// A refusal is sbatch's word that it has not queued an array.
type refusal struct{ error }

// submitArray gives the entries a job, or returns a refusal or what else went wrong.
func (w *watch) submitArray(ctx context.Context, batch []*entry) error {
	options, err := parseOptions(w.Options)
	if err != nil {
		return err
	}
	if ignored := ignoredVariables(); ignored != nil {
		w.notify(batch[0], "variables", fmt.Sprintf("ignoring %s, since convstudy makes the arrays, names the jobs, keeps their logs and waits for them itself",
			strings.Join(ignored, ", ")))
	}
	a, err := w.prepare(ctx, batch)
	if err != nil {
		return err
	}
	_, err = call(ctx, "sbatch", sbatchArgs(a, classOf(batch[0].task), options)...)
	switch {
	case err == nil:
		a.Accepted = true
		_ = a.save() // without this the next run merely waits a little longer
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(err, errRetrying):
		// Its next try may have got through before it was stopped.
		if err := retire(a); err != nil {
			return err
		}
		_ = cancelArrays(ctx, []*array{a}) // revoked tasks end at once in any case
		return refusal{err}
	case !mayHaveArrived(err):
		a.forget()
		return refusal{err}
	}
	w.arrays = append(w.arrays, a)
	for index, e := range batch {
		e.array, e.index, e.doubt = a, index, err
	}
	return nil
}

var lostAnswer = regexp.MustCompile(`(?i)timed out|zero bytes|message (?:receive|send) failure|unexpected message`)

// mayHaveArrived tells that sbatch failed without hearing a refusal. A busy controller often
// queues a job and then answers too late.
func mayHaveArrived(err error) bool {
	exit, ran := errors.AsType[*exec.ExitError](err)
	return errors.Is(err, exec.ErrWaitDelay) || ran && (!exit.Exited() || lostAnswer.MatchString(err.Error()))
}

// prepare writes the script and then the record.
func (w *watch) prepare(ctx context.Context, batch []*entry) (*array, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	tasks, keys := make([]Task, len(batch)), make([]string, len(batch))
	for i, e := range batch {
		tasks[i], keys[i] = e.task, e.task.Key
	}
	a := newArray(w.Dir, keys)
	if err := atomicfile.Write(a.path(".sh"), atomicfile.Bytes([]byte(script(a, tasks)))); err != nil {
		return nil, err
	}
	return a, a.save()
}

// sbatchArgs puts the user's options after the requests, since the last of a kind wins.
func sbatchArgs(a *array, c class, options []string) []string {
	var args []string
	if c.cores > 0 && !setsCores(options) {
		args = append(args, fmt.Sprintf("--cpus-per-task=%d", c.cores))
	}
	if c.mib > 0 && !setsMemory(options) {
		args = append(args, fmt.Sprintf("--mem=%dM", c.mib))
	}
	indices := fmt.Sprintf("--array=0-%d", len(a.Keys)-1)
	if c.serial != "" {
		indices += "%1"
	}
	args = append(args, "--job-name="+a.token, indices, "--output="+outputPattern(a), "--open-mode=append")
	// "--" keeps an option that lacks its value from swallowing the script.
	return slices.Concat(args, options, []string{"--", a.path(".sh")})
}

// outputPattern lets Slurm add its own last words, such as "time limit", to the log that the script
// opens. A backslash anywhere in a pattern turns %a off, so then those words are lost.
func outputPattern(a *array) string {
	if strings.Contains(a.dir, `\`) {
		return "/dev/null"
	}
	return strings.ReplaceAll(a.path(""), "%", "%%") + "-%a.log"
}

// script execs each task, so that Slurm's SIGTERM finds no shell in the way.
func script(a *array, tasks []Task) string {
	var text strings.Builder
	fmt.Fprintf(&text, "#!/bin/sh\n[ ! -e %s ] || exit 1\ncase $SLURM_ARRAY_TASK_ID in\n", quote(a.path(".revoked")))
	for index, task := range tasks {
		words := make([]string, len(task.Args))
		for i, arg := range task.Args {
			words[i] = quote(arg)
		}
		fmt.Fprintf(&text, "# %q\n%d) exec %s >>%s 2>&1 ;;\n", task.Name, index, strings.Join(words, " "), quote(a.log(strconv.Itoa(index))))
	}
	text.WriteString("esac\nexit 1\n")
	return text.String()
}

// quote makes one shell word. It parts CR from LF, since sbatch refuses a script with DOS line ends.
func quote(word string) string {
	return "'" + strings.NewReplacer("'", `'\''`, "\r", "\r''").Replace(word) + "'"
}
