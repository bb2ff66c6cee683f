//go:build !linux

package machine

func processLimit() (Limit, bool) { return Limit{}, false }
