package studyfile

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/convstudy/convstudy/internal/command"
	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/tomldoc"
)

var withCommand = kind{
	func(r *reader) bool { return r.has("command") },
	"only a [command] has values to extrapolate; remove the key, or move it under its [[control]]",
}

var commandKeys = group{"horizon values command.run command.timeout command.capture command.errors command.values command.isolate command.templates", withCommand, readCommand}

func readCommand(r *reader) {
	c := r.table("command")
	r.Problem.Horizon = r.positive(r.top.key("horizon"))
	r.Errors, r.Values = append(r.Errors, listOf(c.key("errors"), r.text)...), slices.Concat(listOf(r.top.key("values"), r.text), listOf(c.key("values"), r.text))
	r.Command = &command.Spec{Dir: r.Source.Dir, Capture: r.text(c.key("capture")), Timeout: r.duration(c.key("timeout")), Names: slices.Concat(r.Errors, r.Values)}
	const example = `["python3", "solver.py", "{cells}"]`
	if run := r.need(c.key("run"), example); r.is(run, "a list with one item for each argument, since no shell splits them: "+example, tomldoc.List) {
		r.Command.Args = listOf(run, r.argument)
	}
	r.readIsolation(c.key("isolate"), c.key("templates"))
	if len(r.Command.Names) == 0 && !r.has("field") {
		r.fail(r.top.key("errors"), errors.New(`nothing is to be fitted; name what the program prints, as in errors = ["L2"] or values = ["drag"]`))
	}
	if r.err == nil {
		if err := r.Command.Validate(); err != nil {
			r.fail(r.top.key("command"), err)
		}
	}
}

func (r *reader) readIsolation(isolate, templates field) {
	spec := r.Command
	spec.Templates = listOf(templates, r.template)
	spec.Isolated = r.flag(isolate) || len(spec.Templates) > 0
	if spec.SharesNothing = isolate.given() && !r.flag(isolate); spec.SharesNothing && spec.Isolated {
		r.fail(isolate, errors.New("templates are copied into a folder of each run's own, so they need isolate; remove isolate = false"))
	}
}

func (r *reader) template(f field) command.Template {
	t, err := command.ReadTemplate(r.Source.Dir, r.argument(f))
	if err != nil {
		r.fail(f, err)
	}
	for _, name := range t.Braced {
		if text, isLet := r.letText(f, name); isLet {
			r.Command.Let = append(r.Command.Let, command.Binding{Name: name, Text: text})
		}
	}
	return t
}

var placeholder = regexp.MustCompile(`\$?\{[^{}]+\}`)

// argument fills in the numbers of [let]. The other placeholders wait for the mesh.
func (r *reader) argument(f field) string {
	if f.Kind == tomldoc.Number {
		return f.Text
	}
	return placeholder.ReplaceAllStringFunc(r.text(f), func(braced string) string {
		if braced[0] != '$' {
			if text, isLet := r.letText(f, braced[1:len(braced)-1]); isLet {
				return text
			}
		}
		return braced
	})
}

// letText writes the number that a name in braces stands for, if it is one under [let].
func (r *reader) letText(f field, name string) (text string, isLet bool) {
	if name = formula.Normalise(name); slices.Contains([]string{"dx", "cells", "dt", "t"}, name) || r.scope.bindings[name] == nil {
		return "", false
	}
	f.Value = &tomldoc.Value{Kind: tomldoc.Text, Line: f.Line, Text: name}
	return strconv.FormatFloat(r.number(f), 'f', -1, 64), true
}

func (r *reader) duration(f field) time.Duration {
	if f.given() && f.Kind == tomldoc.Text && strings.ContainsAny(keyword(f.Text), "hms") {
		limit, err := time.ParseDuration(strings.ReplaceAll(keyword(f.Text), " ", ""))
		if err != nil || limit <= 0 {
			r.fail(f, fmt.Errorf(`%q is not a length of time; write seconds, or as in "90s" or "1h30m"`, f.Text))
		}
		return limit
	}
	return time.Duration(math.Ceil(min(r.positive(f), 1e9) * float64(time.Second)))
}
