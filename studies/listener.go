package studies

import (
	"fmt"
	"slices"
	"sync"

	"github.com/convstudy/convstudy/internal/warning"
	"github.com/convstudy/convstudy/record"
)

// A listener passes on progress and warnings one at a time, and each warning once.
type listener struct {
	sync.Mutex
	options Options
	allowed map[string][]string
	told    map[[2]string]bool
	repeats []*repeat
}

// A repeat lists the values of one sweep that have earned a warning of one name. Only the first is told it in full.
type repeat struct {
	name   string
	values []record.Sweep
}

func (p *Plan) newListener() *listener {
	l := &listener{options: p.options, allowed: map[string][]string{}, told: map[[2]string]bool{}}
	for _, e := range p.entries {
		l.allowed[e.study.Name] = e.study.Allow
	}
	return l
}

func (l *listener) progress(fraction float64) {
	l.Lock()
	defer l.Unlock()
	l.options.Progress(fraction)
}

// warnAll tells the warnings of some results. It names the scheme of one that the study's other schemes do not share.
func (l *listener) warnAll(studies []record.Study) {
	for _, study := range studies {
		for _, w := range study.NamedWarnings {
			if slices.Contains(l.allowed[study.Name], w.Name) || l.isRepeat(study.Sweep, w.Name) {
				continue
			}
			if slices.ContainsFunc(studies, func(other record.Study) bool {
				return other.Name == study.Name && !slices.Contains(other.NamedWarnings, w)
			}) {
				w.Text = fmt.Sprintf("with %s, %s", study.Scheme, w.Text)
			}
			l.warn(study.Name, w)
		}
	}
}

func (l *listener) isRepeat(value *record.Sweep, name string) bool {
	if value == nil {
		return false
	}
	i := slices.IndexFunc(l.repeats, func(r *repeat) bool { return r.name == name && r.values[0].Study == value.Study })
	if i < 0 {
		i, l.repeats = len(l.repeats), append(l.repeats, &repeat{name: name})
	}
	r := l.repeats[i]
	if !slices.Contains(r.values, *value) {
		r.values = append(r.values, *value)
	}
	return r.values[0] != *value
}

// sumUpSweeps tells in one line each the warnings that later values of a sweep have repeated.
func (l *listener) sumUpSweeps() {
	for _, r := range l.repeats {
		var values []string
		for _, value := range r.values[1:] {
			values = append(values, fmt.Sprintf("%.6g", value.Value))
		}
		if first := r.values[0]; values != nil {
			l.warn(first.Study, warning.New(r.name, "likewise with %s = %s; the report has each in full", first.Parameter, warning.List(values, 8)))
		}
	}
}

func (l *listener) warn(study string, w record.Warning) {
	l.Lock()
	defer l.Unlock()
	key := [2]string{study, w.String()}
	if l.told[key] || slices.Contains(l.allowed[study], w.Name) {
		return
	}
	if l.told[key] = true; l.options.Warn != nil {
		l.options.Warn(study, w.String())
	}
	if l.options.WarnNamed != nil {
		l.options.WarnNamed(study, w)
	}
}
