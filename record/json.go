package record

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
)

// Number is a figure that may not exist. NaN and the infinities are null in JSON, and null reads as NaN.
type Number float64

// None is the figure that does not exist.
func None() Number { return Number(math.NaN()) }

// Exists reports whether n is finite.
func (n Number) Exists() bool { return math.Abs(float64(n)) <= math.MaxFloat64 }

// MarshalJSON writes n, or null.
func (n Number) MarshalJSON() ([]byte, error) {
	if !n.Exists() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON reads a number, or null.
func (n *Number) UnmarshalJSON(data []byte) error {
	*n = None()
	return json.Unmarshal(data, (*float64)(n))
}

// Named is a JSON object that keeps the order of its keys.
type Named[T any] []Entry[T]

// Entry is one key of a Named and its value.
type Entry[T any] struct {
	Name  string
	Value T
}

// Get returns the value under name, and whether there is one.
func (n Named[T]) Get(name string) (T, bool) {
	for _, entry := range n {
		if entry.Name == name {
			return entry.Value, true
		}
	}
	var zero T
	return zero, false
}

// MarshalJSON writes the entries as one object.
func (n Named[T]) MarshalJSON() ([]byte, error) {
	out := []byte{'{'}
	for i, entry := range n {
		name, nameErr := json.Marshal(entry.Name)
		value, valueErr := json.Marshal(entry.Value)
		if err := errors.Join(nameErr, valueErr); err != nil {
			return nil, err
		}
		if i > 0 {
			out = append(out, ',')
		}
		out = append(append(append(out, name...), ':'), value...)
	}
	return append(out, '}'), nil
}

// UnmarshalJSON reads an object.
func (n *Named[T]) UnmarshalJSON(data []byte) error {
	*n = nil
	decoder := json.NewDecoder(bytes.NewReader(data))
	open, err := decoder.Token()
	if err != nil || open == nil {
		return err
	}
	if open != json.Delim('{') {
		return errors.New("expected an object of names and values")
	}
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return err
		}
		entry := Entry[T]{}
		entry.Name, _ = key.(string)
		if err := decoder.Decode(&entry.Value); err != nil {
			return err
		}
		*n = append(*n, entry)
	}
	return nil
}
