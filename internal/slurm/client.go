package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

// callTimeout is far longer than Slurm's commands take to give up by themselves.
const callTimeout = 3 * time.Minute

// errRetrying ends an sbatch that has been refused and means to try again, which it would do for two minutes.
var errRetrying = errors.New("the queue is full")

// complaints keeps a command's standard error.
type complaints struct {
	text strings.Builder
	stop context.CancelCauseFunc
}

func (c *complaints) Write(data []byte) (int, error) {
	if c.text.Write(data); strings.Contains(c.text.String(), "sleeping and retrying") {
		c.stop(errRetrying)
	}
	return len(data), nil
}

// call runs one of Slurm's commands and returns what it printed.
func call(ctx context.Context, name string, args ...string) (string, error) {
	ctx, expire := context.WithTimeout(ctx, callTimeout)
	defer expire()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env = environment()
	cmd.WaitDelay = 100 * time.Millisecond
	stdout, stderr := new(strings.Builder), &complaints{stop: stop}
	cmd.Stdout, cmd.Stderr = stdout, stderr
	if err := cmd.Run(); err != nil {
		if errors.Is(context.Cause(ctx), errRetrying) {
			err = errRetrying
		}
		said := strings.NewReplacer(name+": error: ", "", name+": ", "", "\n", "; ", ", sleeping and retrying", "").Replace(strings.TrimSpace(stderr.text.String()))
		return "", fmt.Errorf("%s: %s (%w)", name, cmp.Or(said, "no message"), err)
	}
	return stdout.String(), nil
}

var arrayLimits = regexp.MustCompile(`(?:MaxArraySize\s*=\s*|MaxJobCount\s*=\s*|max_array_tasks=)(\d+)`)

// maxArraySize returns how many tasks one array may hold, or Slurm's default if scontrol does not say.
func maxArraySize(ctx context.Context) (int, error) {
	config, _ := call(ctx, "scontrol", "show", "config")
	// Longer arrays would gain nothing, and their scripts might pass max_script_size.
	size := 1001
	for _, match := range arrayLimits.FindAllStringSubmatch(config, -1) {
		if limit, err := strconv.Atoi(match[1]); err == nil {
			size = min(size, limit)
		}
	}
	if size == 0 {
		return 0, errors.New("this cluster allows no job arrays (MaxArraySize is 0); submit one job that uses --executor local")
	}
	return size, nil
}

// cancelArrays calls scancel once for each array, since it takes no list of names.
// If ctx ends first, the calls are left to finish by themselves.
func cancelArrays(ctx context.Context, arrays []*array) error {
	finished := make(chan error, 1)
	go func() {
		var calls errgroup.Group
		calls.SetLimit(32)
		for _, a := range arrays {
			calls.Go(func() error {
				_, err := call(context.WithoutCancel(ctx), "scancel", "--name="+a.token)
				return err
			})
		}
		finished <- calls.Wait()
	}()
	var err error
	select {
	case err = <-finished:
	case <-ctx.Done():
		err = fmt.Errorf("scancel has not answered (%w)", ctx.Err())
	}
	if err != nil {
		return fmt.Errorf("%w; jobs may still be queued: look for %s* in squeue, and cancel them", err, tokenPrefix)
	}
	return nil
}
