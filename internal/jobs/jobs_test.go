package jobs

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/convstudy/convstudy/record"
)

// counted is work whose outcome is the number of the run that did it.
type counted struct {
	do      func(context.Context, *Session) error
	outcome int
}

func (c *counted) Do(ctx context.Context, s *Session) error { return c.do(ctx, s) }

func (c *counted) Save(out io.Writer) error {
	_, err := fmt.Fprint(out, c.outcome)
	return err
}

func (c *counted) Restore(in io.Reader) error {
	_, err := fmt.Fscan(in, &c.outcome)
	return err
}

func run(t *testing.T, p Pool, jobs ...*Job) (told []string) {
	t.Helper()
	if p.Warn = func(_ string, w record.Warning) { told = append(told, w.Text) }; p.Executor == nil {
		p.Executor = Local{Threads: 8, Memory: 10}
	}
	if err := p.Run(t.Context(), jobs); err != nil {
		t.Fatal(err)
	}
	return told
}

// A gauge follows how much of something the running jobs hold.
type gauge struct {
	sync.Mutex
	changes    []float64
	held, peak float64
}

func (g *gauge) holding(size float64) Work {
	change := func(by float64) {
		g.Lock()
		defer g.Unlock()
		g.held += by
		g.changes, g.peak = append(g.changes, by), max(g.peak, g.held)
	}
	return &counted{do: func(context.Context, *Session) error {
		change(size)
		time.Sleep(time.Millisecond)
		change(-size)
		return nil
	}}
}

func TestThePoolStartsTheLargestFirstAndKeepsWithinMemory(t *testing.T) {
	var memory gauge
	var jobs []*Job
	for _, size := range []float64{2, 9, 1, 3, 8, 4, 2} {
		jobs = append(jobs, &Job{Effort: size, Memory: size, Work: memory.holding(size)})
	}
	if run(t, Pool{}, jobs...); memory.peak > 10 || len(memory.changes) != 14 || !slices.Equal(memory.changes[:4], []float64{9, -9, 8, -8}) {
		t.Errorf("the peak is %g, in the order %v", memory.peak, memory.changes)
	}
}

func TestJobsThatShareAResourceRunOneAtATime(t *testing.T) {
	var folders [2]gauge
	var jobs []*Job
	for i := range 10 {
		jobs = append(jobs, &Job{Exclusive: fmt.Sprint(i % 2), Work: folders[i%2].holding(1)})
	}
	if run(t, Pool{}, jobs...); folders[0].peak != 1 || folders[1].peak != 1 || len(folders[0].changes)+len(folders[1].changes) != 20 {
		t.Errorf("got %v and %v", folders[0].changes, folders[1].changes)
	}
}

func TestAPanicStopsItsOwnGroupAlone(t *testing.T) {
	failed := make(chan struct{})
	panics := &Job{Group: "a", Work: &counted{do: func(context.Context, *Session) error {
		defer close(failed)
		panic("oh")
	}}}
	sibling := &Job{Group: "a", Work: &counted{do: func(ctx context.Context, _ *Session) error {
		<-ctx.Done()
		return ctx.Err()
	}}}
	other := &Job{Group: "b", Work: &counted{do: func(ctx context.Context, _ *Session) error {
		<-failed
		return ctx.Err()
	}}}
	run(t, Pool{}, panics, sibling, other)
	if _, caught := errors.AsType[*PanicError](panics.Err); !caught || !errors.Is(sibling.Err, context.Canceled) || !other.Done {
		t.Errorf("got %v, %v and %v", panics.Err, sibling.Err, other.Err)
	}
}

func TestWhatIsResumed(t *testing.T) {
	old, renamed := Name{"old", "old"}, Name{"new", "new"}
	for name, c := range map[string]struct {
		second         *Job
		outcome, words int
	}{
		"the same key":     {second: &Job{Name: old}, outcome: 1},
		"another key":      {second: &Job{Name: renamed}, outcome: 2},
		"an earlier name":  {second: &Job{Name: renamed, Earlier: old}, outcome: 1},
		"an outdated name": {second: &Job{Name: renamed, Earlier: old, Outdated: "so"}, outcome: 2, words: 1},
		"an unusable one":  {second: &Job{Name: old, Usable: func() bool { return false }}, outcome: 2},
	} {
		numbered := func(number int) *counted {
			w := new(counted)
			w.do = func(context.Context, *Session) error {
				w.outcome = number
				return nil
			}
			return w
		}
		pool, second := Pool{Dir: t.TempDir(), Resume: true}, numbered(2)
		run(t, pool, &Job{Name: old, Work: numbered(1)})
		c.second.Work = second
		if told := run(t, pool, c.second); second.outcome != c.outcome || c.second.Reused != (c.outcome == 1) || len(told) != c.words {
			t.Errorf("%s: the outcome is that of run %d, with the warnings %q", name, second.outcome, told)
		}
	}
}
