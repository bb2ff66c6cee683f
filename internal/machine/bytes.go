package machine

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var sizeSyntax = regexp.MustCompile(`^((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(?:([kmgtp])(i?)(b?)|b?)$`)

// ParseBytes reads a size such as "512M", "2GiB", "1.5 GB" or "1e9", in either case.
// GB is 1000³ bytes; GiB is 1024³, and so is a bare G, as in Slurm. A plain number counts bytes.
func ParseBytes(text string) (int64, error) {
	match := sizeSyntax.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text)))
	if match == nil {
		return 0, fmt.Errorf("%q is not a size; write one such as 512M, 2GiB or 1.5GB", text)
	}
	size, err := strconv.ParseFloat(match[1], 64)
	if prefix := match[2]; prefix != "" {
		base := 1024.0
		if match[3] == "" && match[4] == "b" {
			base = 1000
		}
		size *= math.Pow(base, float64(1+strings.Index("kmgtp", prefix)))
	}
	switch {
	case err != nil || size >= math.MaxInt64:
		return 0, fmt.Errorf("the size %q is too large; write one below 8192PiB", text)
	case size < 1:
		return 0, fmt.Errorf("the size %q is less than a byte; write one such as 512M or 2GiB", text)
	}
	return int64(math.Round(size)), nil
}

// FormatBytes writes a size to about three digits in binary units, such as "1.5 GiB".
func FormatBytes(size float64) string {
	scaled := size
	for _, unit := range []string{"B", "KiB", "MiB", "GiB", "TiB", "PiB"} {
		switch {
		case math.Abs(scaled) < 100:
			return fmt.Sprintf("%.3g %s", scaled, unit)
		case math.Abs(scaled) < 1023.5:
			return fmt.Sprintf("%.0f %s", scaled, unit)
		}
		scaled /= 1024
	}
	return fmt.Sprintf("%.3g B", size)
}
