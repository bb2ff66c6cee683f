package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/convstudy/convstudy/internal/warning"
)

// choose gives the columns their jobs: first those that the flags name, then the obvious ones.
func (s *sheet) choose(options Options) error {
	var err error
	if s.errors, err = s.lookUpAll("--errors", options.Errors); err != nil {
		return err
	}
	if s.values, err = s.lookUpAll("--values", options.Values); err != nil {
		return err
	}
	if err := s.chooseSize(options); err != nil {
		return err
	}
	if !options.namesFitted() {
		if err := s.findErrors(); err != nil {
			return err
		}
	}
	used := []*column{s.size}
	for _, c := range slices.Concat(s.errors, s.values) {
		if slices.Contains(used, c) || c.key {
			return fmt.Errorf("column %s is chosen twice; give it to just one of --size, --count, --level, --group, --errors and --values, once", c)
		}
		used = append(used, c)
	}
	if len(s.errors) > 0 {
		s.note("took errors from %s", columnsPhrase(s.errors))
	}
	if len(s.values) > 0 {
		s.note("took values from %s", columnsPhrase(s.values))
	}
	s.noteUnused()
	return nil
}

func (s *sheet) lookUpAll(flag string, names []string) ([]*column, error) {
	var columns []*column
	for _, name := range names {
		c, err := s.lookUp(flag, name)
		if err != nil {
			return nil, err
		}
		columns = append(columns, c)
	}
	return columns, nil
}

// lacksFit reports whether the table has none of the columns that the flags ask for or, with no such flags, no likely error.
func (s *sheet) lacksFit(options Options) bool {
	if asked := slices.Concat(options.Errors, options.Values); len(asked) > 0 {
		return !slices.ContainsFunc(asked, func(name string) bool { _, err := s.lookUp("", name); return err == nil })
	}
	sized := options.byRow() || slices.ContainsFunc(s.columns, func(c *column) bool { return c.role.orders() })
	return s.named && !slices.ContainsFunc(s.columns, func(c *column) bool {
		return c.role == errorRole || sized && c.role == unknownRole && count(c.cells, number) > 0
	})
}

// lookUp finds a column by its name, by its name in another case or without units or the word "error", or by its number.
func (s *sheet) lookUp(flag, name string) (*column, error) {
	name = cleanName(plainLine(name))
	position, err := strconv.Atoi(name)
	inRange := err == nil && position >= 1 && position <= len(s.columns)
	for _, same := range []func(c *column) bool{
		func(c *column) bool { return c.header == name || c.name == name },
		func(c *column) bool { return strings.EqualFold(c.header, name) },
		func(c *column) bool {
			return strings.EqualFold(strings.Trim(bracketed.ReplaceAllString(c.header, ""), "# "), name)
		},
		func(c *column) bool {
			words := slices.DeleteFunc(wordsOf(c.header), func(word string) bool { return slices.Contains([]string{"error", "err", "norm"}, word) })
			return c.role == errorRole && !inRange && len(words) > 0 && slices.Equal(words, wordsOf(name))
		},
	} {
		found := slices.DeleteFunc(slices.Clone(s.columns), func(c *column) bool { return name == "" || !same(c) })
		switch {
		case len(found) > 1:
			return nil, fmt.Errorf("%s %s could be column %d or column %d; give the number", flag, quote(name), found[0].position, found[1].position)
		case len(found) == 1 && inRange && found[0].position != position:
			return nil, fmt.Errorf("%s %s could be the name of column %d or the number of another; rename that column", flag, name, found[0].position)
		case len(found) == 1:
			return found[0], nil
		}
	}
	if inRange {
		return s.columns[position-1], nil
	}
	if !s.named {
		return nil, fmt.Errorf("%s %s: the table has no header; give a number from 1 to %d", flag, quote(name), len(s.columns))
	}
	return nil, fmt.Errorf("%s %s: there is no such column; give one of %s, or a number from 1 to %d", flag, quote(name), listColumns(s.columns), len(s.columns))
}

// findErrors takes the columns named like errors or, if there are none, those that are nothing else.
func (s *sheet) findErrors() error {
	var named, unknown []*column
	for _, c := range s.free() {
		switch {
		case s.size != nil && c.header == s.size.header && s.named && !c.proportional(s.size, 1):
			return fmt.Errorf("columns %d and %d hold different meshes, as of tables side by side; choose the errors of one with --errors", s.size.position, c.position)
		case !s.couldBeError(c):
		case c.role == errorRole:
			named = append(named, c)
		default:
			unknown = append(unknown, c)
		}
	}
	if len(named) == 0 {
		if err := s.vetUnknown(unknown); err != nil {
			return err
		}
	}
	// Names such as rho_e do not show that the columns beside them are something else.
	namesDecide := slices.ContainsFunc(named, func(c *column) bool { return !barelyNamesError(c.header) })
	for _, c := range s.free() {
		if at := slices.Index(unknown, c); at >= 0 && (len(named) == 0 || !namesDecide && c.likeError(s.h) || s.hasRates(c)) {
			s.errors, unknown = append(s.errors, c), slices.Delete(unknown, at, at+1)
		} else if slices.Contains(named, c) {
			s.errors = append(s.errors, c)
		}
	}
	for i, c := range s.columns {
		if s.size != nil && i >= s.size.position && !c.key && c.header != "" && c.role == unknownRole && count(c.cells, number) == 0 {
			s.warn(warning.ColumnRole, "did not fit column %s, which has no numbers", c)
		}
	}
	if unknown = slices.DeleteFunc(unknown, s.explainsError); len(unknown) > 0 {
		s.warn(warning.ColumnRole, "did not fit %s, as others are named like errors; choose columns with --errors or --values", columnsPhrase(unknown))
	}
	return nil
}

// explainsError reports whether c is the exact value, or the computed one whose distance from it is a column of errors.
func (s *sheet) explainsError(c *column) bool {
	return c.constant() || slices.ContainsFunc(s.errors, func(e *column) bool {
		for i := 1; i < len(c.cells); i++ {
			change, fall := math.Abs(c.cells[i].value-c.cells[i-1].value), math.Abs(e.cells[i].value-e.cells[i-1].value)
			if !(math.Abs(change/fall-1) < 0.05) {
				return false
			}
		}
		return !c.likeError(s.h)
	})
}

func (s *sheet) couldBeError(c *column) bool {
	return (c.role == errorRole || c.role == unknownRole || s.isMisnamed(c)) && !c.holdsSides() && !c.isIndex() && !c.isDuration() && !s.holdsRates(c)
}

// isMisnamed reports whether a column that is named like a size holds errors, as of a depth h, now that the mesh size is known.
func (s *sheet) isMisnamed(c *column) bool {
	if c.role != sizeRole || c.constant() || c.follows(s.h) {
		return false
	}
	const steeperThanSize = 1.5
	return s.ratio != 0 || s.isDepth(c) || s.mayBeError(c) && c.powerOf(s.h) > steeperThanSize
}

// hasRates reports whether the program that printed c took it for an error, and put its rates beside it.
func (s *sheet) hasRates(c *column) bool {
	return c.position < len(s.columns) && s.columns[c.position].isRateOf(c, s.h)
}

func (c *column) likeError(h []float64) bool {
	return c.fallsAlong(h, 1) || c.all(func(x float64) bool { return x == 0 })
}

// follows reports whether the column is a multiple of h, to its printed digits.
func (c *column) follows(h []float64) bool {
	for i, at := range c.cells {
		if !(math.Abs(at.value/h[i]/(c.cells[0].value/h[0])-1) <= at.rounding()+c.cells[0].rounding()) {
			return false
		}
	}
	return true
}

func columnsPhrase(columns []*column) string {
	if len(columns) == 1 {
		return "column " + listColumns(columns)
	}
	return "columns " + listColumns(columns)
}

// vetUnknown refuses columns that neither name nor behaviour shows to be errors.
// To skip one instead could hide a run that diverges.
func (s *sheet) vetUnknown(columns []*column) error {
	if len(columns) == 0 {
		return fmt.Errorf("none of the columns %s looks like an error; choose some with --errors or --values", listColumns(s.columns))
	}
	for _, c := range columns {
		if err := c.requireNumbers(); err != nil {
			return err
		}
		if c.likeError(s.h) {
			continue
		}
		// Counts that stand first, under a word that names none, are more likely the meshes under a title.
		if len(columns) > 1 || s.titleCure() != "" && c.position == 1 && c.counts() {
			return fmt.Errorf("column %s is not named like an error and does not fall like one; choose among %s with --errors, or --values for those that tend to an unknown limit%s", c, listColumns(columns), s.titleCure())
		}
		s.warn(warning.ColumnRole, "column %s was taken for an error but does not fall like one; if it tends to an unknown limit, choose it with --values", c)
	}
	return nil
}

// holdsRates catches a column of rates whatever it is called. They follow their errors closely.
func (s *sheet) holdsRates(c *column) bool {
	const reach = 8
	before := s.columns[max(c.position-1-reach, 0) : c.position-1]
	return slices.ContainsFunc(before, func(errors *column) bool { return errors != s.size && c.isRateOf(errors, s.h) })
}
