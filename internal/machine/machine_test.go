package machine

import (
	"runtime"
	"runtime/debug"
	"testing"
)

func TestParseBytes(t *testing.T) {
	for text, want := range map[string]int64{
		"512M": 512 << 20, "2GiB": 2 << 30, "1.5 GB": 1.5e9, "1e9": 1e9, " 4gi ": 4 << 30, "100 B": 100, ".5k": 512, "1kB": 1000,
	} {
		if got, err := ParseBytes(text); got != want || err != nil {
			t.Errorf("ParseBytes(%q) = %d, %v; want %d", text, got, err, want)
		}
	}
	for _, text := range []string{"", "G", "-1G", "0", "1,5G", "NaN", "inf", "1e30", "1e999", "2 GiBs", "0x10", "8192P"} {
		if got, err := ParseBytes(text); err == nil {
			t.Errorf("ParseBytes(%q) = %d; want an error", text, got)
		}
	}
}

func TestFormatBytes(t *testing.T) {
	for size, want := range map[float64]string{
		0: "0 B", 1000: "1000 B", 1536: "1.5 KiB", 1<<20 - 1: "1 MiB", 99.99 * (1 << 30): "100 GiB", 1e30: "1e+30 B",
	} {
		if got := FormatBytes(size); got != want {
			t.Errorf("FormatBytes(%g) = %q; want %q", size, got, want)
		}
	}
}

func TestVersionPrefersTheModuleThenTheCommit(t *testing.T) {
	commit := []debug.BuildSetting{{Key: "vcs.revision", Value: "0123456789abcdef"}, {Key: "vcs.modified", Value: "true"}}
	for want, info := range map[string]*debug.BuildInfo{
		"v1.2.3":                   {Main: debug.Module{Version: "v1.2.3"}, Settings: commit},
		"devel-0123456789ab+dirty": {Main: debug.Module{Version: "(devel)"}, Settings: commit},
		"devel":                    {},
	} {
		if got := versionOf(info); got != want {
			t.Errorf("got %q; want %q", got, want)
		}
	}
}

func TestThisMachineAnswers(t *testing.T) {
	if free := FreeMemory(); free <= 0 || free > 1<<50 {
		t.Errorf("FreeMemory() = %d", free)
	}
	if Processor() == "" {
		t.Error("the processor has no name")
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	start := ThreadSeconds()
	for range 10_000_000 {
		if ThreadSeconds() > start {
			return
		}
	}
	t.Error("the thread's clock stands still")
}
