package studyfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/suggest"
	"github.com/convstudy/convstudy/internal/tomldoc"
	"github.com/convstudy/convstudy/internal/warning"
)

// A group is some keys that are read together. Several groups may list one key.
type group struct {
	// keys are written with their tables, as in "mesh.dx", and parted by spaces.
	keys string
	of   kind
	read func(*reader)
}

// A kind is the studies that have a group of keys, and the message for any other study that gives one of them.
type kind struct {
	holds     func(*reader) bool
	otherwise string
}

var (
	anyStudy   = kind{holds: func(*reader) bool { return true }}
	ownProblem = kind{
		func(r *reader) bool { return !r.Outside },
		"a study of another program has no problem of its own; remove this, or else the [command] and each [[field]]",
	}
)

// A reader turns a file's values into a study. It keeps the first fault, and gives zero values after it.
type reader struct {
	*File
	root   *tomldoc.Value
	groups []group
	top    section
	scope  *scope
	parser formula.Parser
	err    error
}

func newReader(src Source, root *tomldoc.Value, groups []group) *reader {
	r := &reader{File: &File{Source: src, lines: map[place]int{}}, root: root, groups: groups}
	r.Outside = slices.ContainsFunc(outsideKeys, r.has)
	r.top = r.section(field{Value: root})
	r.scope = newScope(r, r.top.key("horizon"))
	return r
}

// has tells whether the top of the file has a key.
func (r *reader) has(key string) bool {
	return slices.ContainsFunc(r.root.Items, func(entry *tomldoc.Value) bool { return keyword(entry.Key) == key })
}

// A field is a key of the file. Its Value is nil if the file leaves it out.
type field struct {
	*tomldoc.Value
	path string
	// tableLine and index are those of the table that holds the key, or of the field itself if it is one in a list.
	tableLine, index int
}

func (f field) given() bool { return f.Value != nil }

// A section is a table whose keys have been checked.
type section struct {
	field
	entries map[string]*tomldoc.Value
}

func (s section) key(name string) field {
	return field{s.entries[name], strings.TrimPrefix(s.path+"."+name, "."), s.tableLine, s.index}
}

// table reads [name], and tables every [[name]].
func (r *reader) table(name string) section    { return r.section(r.top.key(name)) }
func (r *reader) tables(name string) []section { return listOf(r.top.key(name), r.section) }

func (r *reader) fail(f field, cause error) {
	if _, placed := errors.AsType[*Error](cause); !placed {
		line := f.tableLine
		if f.given() {
			line = f.Line
		}
		cause = &Error{r.Source.File, line, Key(f.path), cause}
	}
	if r.err == nil {
		r.err = cause
	}
}

func (r *reader) warn(name, format string, args ...any) {
	r.Warnings = append(r.Warnings, warning.New(name, format, args...))
}

// is reports whether the field is there, and fails if it is of none of the kinds.
func (r *reader) is(f field, example string, kinds ...tomldoc.Kind) bool {
	if f.given() && !slices.Contains(kinds, f.Kind) {
		r.fail(f, fmt.Errorf("this is %s; write %s", f.Kind, example))
	}
	return f.given() && r.err == nil
}

func (r *reader) need(f field, example string) field {
	if !f.given() {
		r.fail(f, fmt.Errorf("this key is missing; add it, as in %s = %s", f.path[strings.LastIndex(f.path, ".")+1:], example))
	}
	return f
}

// refuse fails if the field is there.
func (r *reader) refuse(f field, message string) {
	if f.given() {
		r.fail(f, errors.New(message))
	}
}

func keyword(text string) string { return strings.ToLower(formula.Normalise(text)) }

func isListOfTables(v *tomldoc.Value) bool {
	return v.Kind == tomldoc.List && len(v.Items) > 0 && v.Items[0].Kind == tomldoc.Table
}

func (r *reader) section(f field) section {
	s := section{f, map[string]*tomldoc.Value{}}
	if s.tableLine = 0; !r.is(f, "it as a table, under the line ["+f.path+"]", tomldoc.Table) {
		return s
	}
	if f.path != "" {
		s.tableLine, r.lines[place{Key(f.path), f.index}] = f.Line, f.Line
	}
	for _, entry := range f.Items {
		name := keyword(entry.Key)
		held := s.entries[name]
		s.entries[name] = entry
		switch known, refusal := r.knows(f.path, name); {
		case !known:
			r.fail(field{Value: entry, path: f.path}, fmt.Errorf("unknown key %q; %s", entry.Key, r.cureForKey(f.path, name)))
		case refusal != "":
			r.fail(s.key(name), errors.New(refusal))
		case held != nil && (isListOfTables(held) || isListOfTables(entry) || slices.Contains(repeated, name)) && f.path == "":
			// [[State]] beside [[state]] is one list, in the order of the file.
			s.entries[name] = &tomldoc.Value{Kind: tomldoc.List, Line: held.Line, Items: slices.Concat(itemsOf(held), itemsOf(entry))}
			slices.SortStableFunc(s.entries[name].Items, func(a, b *tomldoc.Value) int { return a.Line - b.Line })
		case held != nil:
			r.fail(s.key(name), fmt.Errorf("it is given twice, here and on line %d; remove one", held.Line))
		}
		r.lines[place{Key(s.key(name).path), f.index}] = entry.Line
	}
	return s
}

// keysIn lists the group's keys in one table. The top of the file, "", holds the tables too.
func (g group) keysIn(table string) (keys []string) {
	for path := range strings.FieldsSeq(g.keys) {
		switch first, second, _ := strings.Cut(path, "."); table {
		case "":
			keys = append(keys, first)
		case first:
			keys = append(keys, second)
		}
	}
	return keys
}

// knows tells whether any study has the key in that table, and if so, why this one does not.
func (r *reader) knows(table, key string) (known bool, refusal string) {
	for _, g := range r.groups {
		if !slices.Contains(g.keysIn(table), key) {
			continue
		}
		if g.of.holds(r) {
			return true, ""
		}
		if !known {
			known, refusal = true, g.of.otherwise
		}
	}
	return known, refusal
}

func (r *reader) cureForKey(table, key string) string {
	if home := r.homeOf(key); home != "" {
		return "move it " + home
	}
	var own []string
	for _, g := range r.groups {
		own = append(own, g.keysIn(table)...)
	}
	slices.Sort(own)
	return suggest.For(key, slices.Compact(own))
}

// repeated are the tables of which a study may have several.
var repeated = strings.Fields("state control ball method field expect")

// homeOf says where in the file a key belongs. It is empty if there is no such key.
func (r *reader) homeOf(key string) string {
	var homes []string
	for _, g := range r.groups {
		for path := range strings.FieldsSeq(g.keys) {
			switch table, inner, _ := strings.Cut(path, "."); {
			case table == key:
				homes = append(homes, "to the top of the file (before the first [table])")
			case inner == key && slices.Contains(repeated, table):
				homes = append(homes, "under [["+table+"]]")
			case inner == key:
				homes = append(homes, "under ["+table+"]")
			}
		}
	}
	slices.Sort(homes)
	return strings.Join(slices.Compact(homes), " or ")
}
