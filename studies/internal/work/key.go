package work

import (
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/jobs"
	"github.com/convstudy/convstudy/internal/kernel"
	"github.com/convstudy/convstudy/internal/store"
	"github.com/convstudy/convstudy/solver"
)

// numerics is part of every key. Change it when a correction changes any number, so that old work is done again.
const numerics = "2"

// KeyOf hashes the whole of a value but for its fields with the tag key:"-", so that a new field cannot be forgotten.
// A field that is zero leaves the key as it was before there was such a field.
// complete is false if the value holds Go code, which can change unseen.
func KeyOf(value any) (key string, complete bool) {
	var w keyWriter
	w.write(reflect.ValueOf(value))
	return store.Key(w.String(), numerics), !w.holdsCode
}

// NameOf names work that solves.
func NameOf(work any) jobs.Name {
	id, complete := KeyOf(work)
	if !complete {
		return jobs.Name{ID: id}
	}
	return onThisMachine(id)
}

func onThisMachine(id string) jobs.Name {
	// The vector kernels agree to the bit; plain Go rounds in other places.
	kernels, _ := kernel.Active()
	return jobs.Name{ID: id, Key: store.Key(id, runtime.GOARCH, fmt.Sprint(kernels == kernel.Go))}
}

type keyWriter struct {
	strings.Builder
	holdsCode bool
}

// ourPackages hold the only implementations of an interface that their data describe fully.
var ourPackages = []string{reflect.TypeFor[solver.Grid]().PkgPath(), reflect.TypeFor[formula.Stated]().PkgPath()}

func (w *keyWriter) write(v reflect.Value) {
	switch v.Kind() {
	case reflect.Invalid:
		w.WriteString("nil")
	case reflect.Pointer:
		w.write(v.Elem())
	case reflect.Interface:
		if held := reflect.Indirect(v.Elem()); held.IsValid() && !slices.Contains(ourPackages, held.Type().PkgPath()) {
			w.holdsCode = true
			fmt.Fprint(w, held.Type())
		} else {
			w.write(held)
		}
	case reflect.Func, reflect.Map, reflect.Chan, reflect.UnsafePointer:
		w.holdsCode = true
		fmt.Fprint(w, v.Type())
	case reflect.Slice, reflect.Array:
		w.WriteString("[")
		for i := range v.Len() {
			w.write(v.Index(i))
			w.WriteString(",")
		}
		w.WriteString("]")
	case reflect.Struct:
		w.writeStruct(v)
	default:
		fmt.Fprintf(w, "%#v", v)
	}
}

func (w *keyWriter) writeStruct(v reflect.Value) {
	switch t := v.Type(); {
	case t == reflect.TypeFor[formula.Expr]():
		w.write(v.FieldByName("Key"))
	case t == reflect.TypeFor[formula.Stated]() && !v.FieldByName("Expr").IsNil():
		w.write(v.FieldByName("Expr")) // how a formula is spelt changes nothing
	case t == reflect.TypeFor[solver.Grid]():
		w.write(v.FieldByName("Mesh")) // the rest follows from the problem
	default:
		w.WriteString("{")
		for field, value := range v.Fields() {
			if !value.IsZero() && field.Tag.Get("key") != "-" && (t != reflect.TypeFor[solver.Settings]() || field.Name != "Threads") {
				w.WriteString(field.Name + ":")
				w.write(value)
				w.WriteString(",")
			}
		}
		w.WriteString("}")
	}
}
