package machine

import (
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
)

func processor() string { return processorIn(os.DirFS("/")) }

func processorIn(root fs.FS) string {
	info := read(root, "/proc/cpuinfo")
	field := func(name string) string {
		for line := range strings.Lines(info) {
			if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
				return strings.TrimSpace(value)
			}
		}
		return ""
	}
	// Kernels for arm64 give codes in place of a name.
	if field("model name") == "" && field("CPU part") != "" {
		return "ARM implementer " + field("CPU implementer") + " part " + field("CPU part")
	}
	return field("model name")
}

func freeMemory() (int64, bool) { return freeMemoryIn(os.DirFS("/")) }

func freeMemoryIn(root fs.FS) (free int64, known bool) {
	free = math.MaxInt64
	if kib, ok := entry(read(root, "/proc/meminfo"), "MemAvailable:"); ok {
		free = kib << 10
	}
	for _, version := range cgroupVersions {
		for _, dir := range version.folders(root) {
			free = min(free, version.free(root, dir))
		}
	}
	return free, free < noLimit
}

// noLimit is below the huge number by which cgroup v1 means "none".
const noLimit = 1 << 62

// cgroupVersion holds the names that differ between the two cgroup interfaces.
type cgroupVersion struct {
	fileSystem, controller string
	limits                 []string
	usage                  string
	cache                  []string
}

var cgroupVersions = []cgroupVersion{
	{"cgroup", "memory", []string{"memory.limit_in_bytes"}, "memory.usage_in_bytes", []string{"total_active_file", "total_inactive_file"}},
	{"cgroup2", "", []string{"memory.max", "memory.high"}, "memory.current", []string{"active_file", "inactive_file"}},
}

// folders lists this process's cgroup and its parents, as far up as they are mounted.
func (v cgroupVersion) folders(root fs.FS) []string {
	group := "/"
	for line := range strings.Lines(read(root, "/proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) == 3 && slices.Contains(strings.Split(fields[1], ","), v.controller) {
			group = fields[2]
		}
	}
	var folders []string
	for line := range strings.Lines(read(root, "/proc/self/mountinfo")) {
		before, after, _ := strings.Cut(line, " - ")
		mount := strings.Fields(before)
		if len(mount) < 5 || !strings.HasPrefix(after, v.fileSystem+" ") {
			continue
		}
		// A container mounts only its own part of the tree, yet may see its group's full path.
		top, point := mount[3], mount[4]
		below := path.Join("/", strings.TrimPrefix(group, top))
		for ; below != "/"; below = path.Dir(below) {
			folders = append(folders, path.Join(point, below))
		}
		folders = append(folders, point)
	}
	return folders
}

// free returns what the cgroup in dir can still take.
func (v cgroupVersion) free(root fs.FS, dir string) int64 {
	limit := int64(math.MaxInt64)
	for _, name := range v.limits {
		if bytes, err := strconv.ParseInt(read(root, path.Join(dir, name)), 10, 64); err == nil {
			limit = min(limit, bytes)
		}
	}
	used, _ := strconv.ParseInt(read(root, path.Join(dir, v.usage)), 10, 64)
	stat := read(root, path.Join(dir, "memory.stat"))
	for _, name := range v.cache {
		cached, _ := entry(stat, name)
		used -= cached
	}
	return limit - max(used, 0)
}

// read returns a file's trimmed text, which is empty if the kernel has no such file.
func read(root fs.FS, name string) string {
	data, _ := fs.ReadFile(root, strings.TrimPrefix(name, "/"))
	return strings.TrimSpace(string(data))
}

// entry finds the number on the line of table that begins with key.
func entry(table, key string) (int64, bool) {
	for line := range strings.Lines(table) {
		if fields := strings.Fields(line); len(fields) >= 2 && fields[0] == key {
			number, err := strconv.ParseInt(fields[1], 10, 64)
			return number, err == nil
		}
	}
	return 0, false
}
