package studies

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/work"
)

// changeEach changes each field under v in turn, calls changed, and puts the field back.
func changeEach(v reflect.Value, path string, changed func(path string)) {
	before := reflect.New(v.Type()).Elem()
	before.Set(v)
	defer v.Set(before)
	switch v.Kind() {
	case reflect.Struct:
		for field, value := range v.Fields() {
			if field.IsExported() && field.Tag.Get("key") != "-" {
				changeEach(value, path+"."+field.Name, changed)
			}
		}
		return
	case reflect.Pointer:
		changeEach(v.Elem(), path, changed)
		v.SetZero()
	case reflect.Slice:
		if v.Len() > 0 {
			changeEach(v.Index(0), path, changed)
		}
		v.Set(reflect.Append(v, reflect.Zero(v.Type().Elem())))
	case reflect.Interface:
		for _, other := range []any{&formula.Stated{Expr: formula.Const(math.E)}, solver.ENO3} {
			if reflect.TypeOf(other).Implements(v.Type()) {
				v.Set(reflect.ValueOf(other))
			}
		}
	case reflect.Bool:
		v.SetBool(!v.Bool())
	case reflect.Int:
		v.SetInt(v.Int() + 1)
	case reflect.Float64:
		v.SetFloat(math.Nextafter(v.Float(), math.Inf(1)))
	case reflect.String:
		v.SetString(v.String() + "x")
	}
	changed(path)
}

func TestEveryFieldOfTheWorkChangesItsKey(t *testing.T) {
	// These follow from the problem and the mesh, or change no bit.
	without := []string{"Grid.Nodes", "Grid.Dx", "Grid.H", "Grid.Dt", "Settings.Threads"}
	p := plan(t, Options{}, variant(t, small, smallExact, "cells = 160\n[plot]\nfrom = 0"))
	for _, w := range []any{p.jobs[0].Work.(*work.Stream), p.jobs[1].Work.(*work.Follow)} {
		unchanged, fields := work.NameOf(w), 0
		changeEach(reflect.ValueOf(w).Elem(), "", func(path string) {
			spared := slices.ContainsFunc(without, func(end string) bool { return strings.HasSuffix(path, end) })
			if fields++; (work.NameOf(w) == unchanged) != spared || work.NameOf(w).Key == "" {
				t.Errorf("%T%s: the key %v became %v", w, path, unchanged, work.NameOf(w))
			}
		})
		if fields < 40 || work.NameOf(w) != unchanged {
			t.Errorf("%T: %d fields were changed, or one was not put back", w, fields)
		}
	}
}

type constant struct{ Value float64 }

func (c constant) At(_, _ []float64, _ float64) float64 { return c.Value }

func TestWorkWithGoCodeIsNeverSaved(t *testing.T) {
	for _, f := range []solver.Function{constant{1}, &constant{1}, solver.Func(constant{1}.At)} {
		s := variant(t, small)
		if s.Problem.Terminal = f; strings.TrimSpace(keysOf(t, Options{}, s)) != "" {
			t.Errorf("a %T has a key", f)
		}
	}
}

func TestTheReportStatesTheProblemThatWasSolved(t *testing.T) {
	s := variant(t, small)
	before := run(t, Options{}, s)[0]
	s.Problem.Terminal, s.Problem.Running = constant{1}, s.Problem.Terminal
	s.Problem.Horizon /= 2
	stated := map[string]string{}
	after := run(t, Options{}, s)[0]
	for _, fact := range after.Problem {
		stated[fact.Label] = fact.Text
	}
	if stated["terminal cost"] != "a Go function" || stated["running cost"] != "0" || stated["T in the file's formulas"] == "" || after.Text != "" || before.Text != small {
		t.Errorf("stated %q, with the text %q", stated, after.Text)
	}
}
