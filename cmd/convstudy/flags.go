package main

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/machine"
)

// A number is a flag's finite number, or a constant formula such as 1/64.
type number float64

func (n *number) UnmarshalText(text []byte) error {
	e, err := formula.Parse(string(text), formula.Names{})
	if err != nil || e.Value-e.Value != 0 {
		return fmt.Errorf("%q is not a finite number; write one such as 0.01, 1e-3 or 1/64", text)
	}
	*n = number(e.Value)
	return nil
}

// numbers splits at commas itself, since the parser would take a list's leading minus sign for a flag.
type numbers struct{ list []float64 }

func (n *numbers) UnmarshalText(text []byte) error {
	for item := range bytes.SplitSeq(bytes.Trim(text, "[] "), []byte(",")) {
		var one number
		if err := one.UnmarshalText(item); err != nil {
			return err
		}
		n.list = append(n.list, float64(one))
	}
	return nil
}

type positive float64

func (p *positive) UnmarshalText(text []byte) error {
	err := (*number)(p).UnmarshalText(text)
	if err == nil && *p <= 0 {
		err = fmt.Errorf("%s is not positive; give a number above 0", text)
	}
	return err
}

type tolerance float64

func (t *tolerance) UnmarshalText(text []byte) error {
	err := (*number)(t).UnmarshalText(text)
	if err == nil && *t < 0 {
		err = fmt.Errorf("%s is negative; give 0 or more", text)
	}
	return err
}

type count int

func (c *count) UnmarshalText(text []byte) error {
	var n positive
	if err := n.UnmarshalText(text); err != nil || float64(n) != math.Round(float64(n)) || n > 1e15 {
		return fmt.Errorf("%q is not a count; give a whole number, 1 or more", text)
	}
	*c = count(n)
	return nil
}

type counts struct{ list []int }

func (c *counts) UnmarshalText(text []byte) error {
	for item := range bytes.SplitSeq(bytes.Trim(text, "[] "), []byte(",")) {
		var one count
		if err := one.UnmarshalText(item); err != nil {
			return err
		}
		c.list = append(c.list, int(one))
	}
	return nil
}

type byteSize int64

func (b *byteSize) UnmarshalText(text []byte) error {
	size, err := machine.ParseBytes(string(text))
	*b = byteSize(size)
	return err
}

type interval time.Duration

func (i *interval) UnmarshalText(text []byte) error {
	length, err := time.ParseDuration(string(text))
	if seconds, notBare := strconv.ParseFloat(string(text), 64); notBare == nil && seconds < 1e9 {
		length, err = time.Duration(seconds*float64(time.Second)), nil
	}
	if *i = interval(length); err != nil || length <= 0 {
		return fmt.Errorf("%q is not a length of time; write one such as 30s or 10m", text)
	}
	return nil
}

// words collects a repeated flag whose values may start with a dash.
type words struct{ list []string }

func (w *words) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		return errors.New("it is empty; give an option such as --partition=short")
	}
	w.list = append(w.list, string(text))
	return nil
}
