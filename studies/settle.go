package studies

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/convstudy/convstudy/internal/jobs"
	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
)

// Settle asks that each study's finest mesh be halved, again and again, until the true order of every error is known.
// Each mesh gives the numbers that it would if it were listed, whatever the budget.
type Settle struct {
	// Within is the largest half-width that the range of an order may have.
	Within float64
	// Budget bounds the run's time, except that the listed meshes are always solved. It is one minute if it is 0.
	Budget time.Duration
}

const (
	// maxHalvings ends a study whose meshes cost nothing, such as a command that ignores them.
	maxHalvings = 30
	// costSpread is how much dearer than the cheapest a study may be to share its round.
	// Without it, one large study could spend the time that several small ones need.
	costSpread = 4
	// floorRounds is how many rounds in a row must end at a floor. After one, a flat step may still be chance.
	floorRounds = 3
)

// checkSettle refuses a study that cannot be given finer meshes, or that has nothing to settle.
func (p *Plan) checkSettle() error {
	settle := p.options.Settle
	if settle == nil {
		return nil
	}
	if !(settle.Within > 0) || math.IsInf(settle.Within, 0) || settle.Budget < 0 {
		return &InputError{Err: fmt.Errorf("cannot settle to within %g in %v; give a finite width above 0, and a budget that is not negative", settle.Within, settle.Budget)}
	}
	for _, e := range p.entries {
		var reason string
		switch s := e.study; {
		case len(e.jobs) == 0:
			reason = "--settle cannot make a finer mesh, since the study only reads files; add a [command] that writes them"
		case len(e.errors) == 0:
			reason = "--settle narrows the orders of errors, and this study has only values; list finer meshes instead"
		case s.reference().Fine() && s.file.Command == nil:
			reason = "--settle would have to refine the fine reference too, and then solve every mesh again beside it; " +
				"under [reference], give successive = true or an exact value"
		default:
			continue
		}
		return e.study.place(errors.New(reason))
	}
	return nil
}

// A refinement is one study on its way to finer meshes.
type refinement struct {
	// solved holds the study alone, with its jobs over. fitted are its results, one for each entry.
	solved *Plan
	fitted []record.Study
	// earlier are the jobs of every round so far. A fine reference that is left behind comes back as a mesh.
	earlier []*job
	// next, once it is planned, has one more mesh.
	next *Plan
	cost workTime
	// floors counts the latest rounds after which every open error lay at a floor.
	floors int
	// stopped is why no mesh is added although the orders have not settled.
	stopped string
}

func (r *refinement) study() *Study { return r.solved.entries[0].study }

// settle adds meshes to a plan whose jobs are over, and leaves in each entry how that ended.
func (p *Plan) settle(ctx context.Context, user *listener, start time.Time) error {
	if p.options.Settle == nil {
		return nil
	}
	s := settler{Settle: *p.options.Settle, plan: p, user: user, start: start}
	s.Budget = cmp.Or(s.Budget, time.Minute)
	if tell := user.options.Progress; tell != nil {
		// How many rounds there will be is unknown, so progress is the part of the budget that is spent.
		user.options.Progress = func(float64) { tell(min(1, time.Since(start).Seconds()/s.Budget.Seconds())) }
	}
	all := p.refinements()
	for {
		round, err := s.nextRound(ctx, all)
		if err != nil {
			return err
		}
		if len(round) == 0 {
			break
		}
		if err := s.solve(ctx, round); err != nil {
			return err
		}
	}
	p.entries, p.jobs = nil, nil
	for _, r := range all {
		for i, e := range r.solved.entries {
			e.known.Settle = s.outcome(r, r.fitted[i])
		}
		p.entries, p.jobs = append(p.entries, r.solved.entries...), append(p.jobs, r.solved.jobs...)
	}
	return nil
}

// refinements parts the plan by study. A study's schemes stay together, so that they can be compared mesh by mesh.
func (p *Plan) refinements() (all []*refinement) {
	for _, e := range p.entries {
		if len(all) == 0 || all[len(all)-1].study() != e.study {
			own := slices.DeleteFunc(slices.Clone(p.jobs), func(j *job) bool { return j.study != e.study })
			all = append(all, &refinement{solved: &Plan{options: p.options, jobs: own}})
		}
		part := all[len(all)-1].solved
		part.entries = append(part.entries, e)
	}
	return all
}

type settler struct {
	Settle
	plan  *Plan
	user  *listener
	start time.Time
}

func (s settler) left() time.Duration { return s.Budget - time.Since(s.start) }

// nextRound chooses the studies that get their next mesh now. It is empty once all are settled or stopped.
func (s settler) nextRound(ctx context.Context, all []*refinement) (round []*refinement, err error) {
	var open []*refinement
	for _, r := range all {
		if r.fitted == nil {
			if err := s.review(ctx, r); err != nil {
				return nil, err
			}
		}
		if r.next != nil {
			open = append(open, r)
		}
	}
	threads := s.plan.options.Threads
	slices.SortStableFunc(open, func(a, b *refinement) int { return cmp.Compare(a.cost.on(threads), b.cost.on(threads)) })
	var together workTime
	for _, r := range open {
		left, alone := max(s.left().Seconds(), 0), r.cost.on(threads)
		switch {
		case alone > left:
			r.next, r.stopped = nil, fmt.Sprintf("the next mesh would take about %s, and so pass the budget of %s", formatSeconds(alone), formatSeconds(s.Budget.Seconds()))
		case round == nil || alone <= costSpread*round[0].cost.on(threads) && together.with(r.cost).on(threads) <= left:
			round, together = append(round, r), together.with(r.cost)
		}
	}
	return round, nil
}

// review fits what a study has solved. Unless that settles or stops it, it plans the next mesh.
func (s settler) review(ctx context.Context, r *refinement) error {
	r.fitted = make([]record.Study, len(r.solved.entries))
	for i, e := range r.solved.entries {
		e.interim = true
		err := e.fill(ctx, &r.fitted[i], record.None())
		if e.interim = false; err != nil {
			return err
		}
	}
	if r.floors++; slices.ContainsFunc(r.fitted, s.canNarrow) {
		r.floors = 0
	}
	switch {
	case slices.ContainsFunc(r.fitted, func(study record.Study) bool { return study.Failure != "" }):
		r.stopped = "a mesh failed"
	case !slices.ContainsFunc(r.fitted, func(study record.Study) bool { return s.unsettled(study) != nil }):
	case r.floors == floorRounds:
		r.stopped = "the error has reached a floor, which finer meshes do not lower"
	case r.study().halvings == maxHalvings:
		r.stopped = fmt.Sprintf("h has been halved %d times, which is the limit", maxHalvings)
	default:
		return s.planNext(ctx, r)
	}
	return nil
}

func (s settler) planNext(ctx context.Context, r *refinement) error {
	finer := *r.study()
	finer.halvings++
	next := &Plan{options: s.plan.options, temporary: s.plan.temporary}
	err := next.add(&finer, kindOf(&finer).add)
	if err == nil {
		err = next.Check()
	}
	if err != nil {
		if refusal, placed := errors.AsType[*InputError](err); placed {
			err = refusal.Err
		}
		r.stopped = fmt.Sprintf("the next mesh was refused: %v", err)
		return nil
	}
	r.earlier = append(r.earlier, r.solved.jobs...)
	if err := next.takeOver(r.solved, r.earlier); err != nil {
		return err
	}
	if s.plan.options.Resume {
		saved := &Plan{options: next.options, jobs: next.jobs, executor: savedWorkOnly{}}
		if err := saved.execute(ctx, s.user); err != nil {
			return err
		}
	}
	r.next, r.cost = next, next.timeLeft(ctx, r.fitted)
	return nil
}

// takeOver gives the plan's jobs the outcomes of those done earlier, and keeps the last plan's doubts about how they ran.
func (p *Plan) takeOver(last *Plan, earlier []*job) error {
	for i, e := range p.entries {
		for _, w := range last.entries[i].known.NamedWarnings {
			if w.Name == warning.SourceChanged || w.Name == warning.SavedWork {
				e.known.Warn(w)
			}
		}
	}
	for _, j := range p.jobs {
		i := slices.IndexFunc(earlier, func(done *job) bool { return done.Done && done.ID == j.ID })
		if i < 0 {
			continue
		}
		var outcome bytes.Buffer
		if err := cmp.Or(earlier[i].Work.Save(&outcome), j.Work.Restore(&outcome)); err != nil {
			return fmt.Errorf("%s: the result of %s cannot be kept for finer meshes: %w", j.Owner, j.Label, err)
		}
		if j.Done, j.Reused = true, earlier[i].Reused; j.Release != nil {
			j.Release()
		}
	}
	return nil
}

// savedWorkOnly runs no job, so a pool with it only takes up what has been saved. That work then costs none of the budget.
type savedWorkOnly struct{}

func (savedWorkOnly) Check(*jobs.Pool, []*jobs.Job) error                    { return nil }
func (savedWorkOnly) Execute(context.Context, *jobs.Pool, []*jobs.Job) error { return nil }

// solve runs the next meshes. One that is still running when the budget ends is interrupted, and left for a resumed run.
func (s settler) solve(ctx context.Context, round []*refinement) error {
	together := &Plan{options: s.plan.options}
	for _, r := range round {
		together.jobs = append(together.jobs, r.next.jobs...)
	}
	budgeted, spend := context.WithCancel(ctx)
	defer spend()
	defer time.AfterFunc(s.left(), spend).Stop()
	err := together.execute(budgeted, s.user)
	spent := budgeted.Err() != nil
	if ctx.Err() != nil || err != nil && !spent {
		return cmp.Or(err, ctx.Err())
	}
	for _, r := range round {
		if spent && slices.ContainsFunc(r.next.jobs, func(j *job) bool { return !j.Done }) {
			r.stopped = fmt.Sprintf("the next mesh did not finish within the budget of %s", formatSeconds(s.Budget.Seconds()))
		} else {
			r.solved, r.fitted = r.next, nil
		}
		r.next = nil
	}
	return nil
}
