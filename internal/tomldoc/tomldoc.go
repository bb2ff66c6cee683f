// Package tomldoc reads TOML into a tree that remembers its lines, so that every message can point at one.
package tomldoc

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// Kind is the type of a value.
type Kind int

// The kinds. Other is a date or a time.
const (
	Table Kind = iota
	List
	Text
	Number
	Bool
	Other
)

func (k Kind) String() string {
	return [...]string{"a table", "a list", "text", "a number", "true or false", "a date"}[k]
}

// Value is a node of the tree.
type Value struct {
	Kind Kind
	// Key is the value's name in its table.
	Key  string
	Line int
	// Text is the content of text, or how a number or a bool was written.
	Text   string
	Number float64
	// Items are the items of a list, or the entries of a table in the order of the file.
	Items []*Value

	byKey  map[string]*Value
	headed bool
}

// Error is a fault on one line.
type Error struct {
	Line    int
	Message string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Message) }

type reader struct {
	parser     unstable.Parser
	lineStarts []int
	lines      []string
}

// Parse reads a document. Its errors are of type *Error.
func Parse(text string) (*Value, error) {
	text, err := mend(text)
	if err != nil {
		return nil, err
	}
	r := &reader{lines: strings.SplitAfter(text, "\n")}
	start := 0
	for _, line := range r.lines {
		r.lineStarts, start = append(r.lineStarts, start), start+len(line)
	}
	root := &Value{Line: 1}
	current := root
	for r.parser.Reset([]byte(text)); err == nil && r.parser.NextExpression(); {
		if node := r.parser.Expression(); node.Kind == unstable.KeyValue {
			err = r.assign(current, node)
		} else {
			current, err = r.open(root, node)
		}
	}
	if err == nil && r.parser.Error() != nil {
		err = r.syntaxError()
	}
	return root, err
}

func (r *reader) lineAt(offset int) int {
	line, _ := slices.BinarySearch(r.lineStarts, offset+1)
	return line
}

func (r *reader) syntaxError() error {
	line, cause := len(r.lines), r.parser.Error().Error()
	if located, ok := errors.AsType[*unstable.ParserError](r.parser.Error()); ok && len(located.Highlight) > 0 {
		line = r.lineAt(cap(r.parser.Data()) - cap(located.Highlight))
	}
	shown := []rune(strings.TrimSpace(r.lines[max(line, 1)-1]))
	if len(shown) > 80 {
		shown = append(shown[:80], '…')
	}
	if quoted, ok := withQuotes(string(shown)); ok {
		return &Error{line, fmt.Sprintf("%q is not TOML, since text and formulas need quotes; write %s", string(shown), quoted)}
	}
	return &Error{line, fmt.Sprintf("%q is not TOML (%s); write key = value, with text and formulas in double quotes, "+
		"decimals with a point, and lists as [1, 2]", string(shown), cause)}
}

// descend follows a dotted key, and returns the table that holds its last part with a new value for that part.
func (r *reader) descend(table *Value, node *unstable.Node) (*Value, *Value, error) {
	for keys := node.Key(); keys.Next(); {
		entry := &Value{Key: string(keys.Node().Data), Line: r.lineAt(int(keys.Node().Raw.Offset))}
		if keys.IsLast() {
			return table, entry, nil
		}
		next := table.byKey[entry.Key]
		switch {
		case next == nil:
			next = table.add(entry)
		case next.Kind == List && next.headed:
			next = next.Items[len(next.Items)-1]
		case next.Kind != Table:
			return nil, nil, twice(entry, next)
		}
		table = next
	}
	return nil, nil, &Error{1, "a key is missing; write key = value"}
}

func (v *Value) add(entry *Value) *Value {
	if v.byKey == nil {
		v.byKey = map[string]*Value{}
	}
	v.Items, v.byKey[entry.Key] = append(v.Items, entry), entry
	return entry
}

func twice(again, first *Value) error {
	cure := "remove one"
	if first.headed {
		cure = fmt.Sprintf("merge the two, or head each with [[%s]] if there are meant to be several", again.Key)
	}
	return &Error{again.Line, fmt.Sprintf("%q is given twice, here and on line %d; %s", again.Key, first.Line, cure)}
}

// open handles [table] and [[table]].
func (r *reader) open(root *Value, node *unstable.Node) (*Value, error) {
	parent, entry, err := r.descend(root, node)
	if err != nil {
		return nil, err
	}
	if node.Kind == unstable.ArrayTable {
		entry.Kind = List
	}
	held := parent.byKey[entry.Key]
	switch {
	case held == nil:
		held = parent.add(entry)
	case held.Kind != entry.Kind || held.headed != (held.Kind == List):
		return nil, twice(entry, held)
	}
	if held.headed = true; held.Kind == Table {
		return held, nil
	}
	held.Items = append(held.Items, &Value{Key: entry.Key, Line: entry.Line})
	return held.Items[len(held.Items)-1], nil
}

func (r *reader) assign(table *Value, node *unstable.Node) error {
	parent, entry, err := r.descend(table, node)
	if err != nil {
		return err
	}
	if held := parent.byKey[entry.Key]; held != nil {
		return twice(entry, held)
	}
	return r.fill(parent.add(entry), node.Value())
}

func (r *reader) fill(v *Value, node *unstable.Node) (err error) {
	switch node.Kind {
	case unstable.String:
		v.Kind, v.Text = Text, string(node.Data)
	case unstable.Bool:
		v.Kind, v.Text = Bool, string(node.Data)
	case unstable.Integer, unstable.Float:
		v.Kind, v.Text = Number, string(node.Data)
		if v.Number, err = strconv.ParseFloat(strings.ReplaceAll(v.Text, "_", ""), 64); err != nil {
			return &Error{v.Line, fmt.Sprintf("%s: %.40s is not a finite decimal number; write one such as 0.25 or 1e-3", v.Key, v.Text)}
		}
	case unstable.Array:
		v.Kind = List
		for items := node.Children(); err == nil && items.Next(); {
			item := &Value{Key: v.Key, Line: max(v.Line, r.lineAt(int(items.Node().Raw.Offset)))}
			v.Items, err = append(v.Items, item), r.fill(item, items.Node())
		}
	case unstable.InlineTable:
		for entries := node.Children(); err == nil && entries.Next(); {
			err = r.assign(v, entries.Node())
		}
	default:
		v.Kind = Other
	}
	return err
}
