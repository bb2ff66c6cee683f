package machine

import (
	"testing"
	"testing/fstest"
)

func tree(files map[string]string) fstest.MapFS {
	root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemFree: 1 kB\nMemAvailable:   1000 kB\n")}}
	for name, text := range files {
		root[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return root
}

func TestFreeMemoryIsTheTightestLimit(t *testing.T) {
	const unified = "30 24 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n"
	for _, test := range []struct {
		name  string
		want  int64
		files map[string]string
	}{
		{"no cgroup", 1024000, nil},
		{"v2 parent, with cache", 5000 - 3000 + 700, map[string]string{
			"proc/self/cgroup": "0::/job/step\n", "proc/self/mountinfo": unified,
			"sys/fs/cgroup/job/step/memory.max": "max\n",
			"sys/fs/cgroup/job/memory.max":      "5000\n",
			"sys/fs/cgroup/job/memory.current":  "3000\n",
			"sys/fs/cgroup/job/memory.stat":     "file 900\nactive_file 200\ninactive_file 500\n",
		}},
		{"v2 looser than the machine", 1024000, map[string]string{
			"proc/self/cgroup": "0::/\n", "proc/self/mountinfo": unified, "sys/fs/cgroup/memory.max": "9000000\n",
		}},
		{"v1 in a container", 4000 - 1000 + 100, map[string]string{
			"proc/self/cgroup":            "5:cpu:/other\n4:blkio,memory:/docker/a/in\n0::/\n",
			"proc/self/mountinfo":         "30 24 0:26 /docker/a /cg rw - cgroup cgroup rw,blkio,memory\n",
			"cg/memory.limit_in_bytes":    "9223372036854771712\n",
			"cg/in/memory.limit_in_bytes": "4000\n",
			"cg/in/memory.usage_in_bytes": "1000\n",
			"cg/in/memory.stat":           "inactive_file 7\ntotal_inactive_file 100\n",
		}},
	} {
		if got, known := freeMemoryIn(tree(test.files)); got != test.want || !known {
			t.Errorf("%s: got %d, %v; want %d", test.name, got, known, test.want)
		}
	}
	if got, known := freeMemoryIn(fstest.MapFS{}); known {
		t.Errorf("got %d with no /proc", got)
	}
}

func TestProcessorName(t *testing.T) {
	for info, want := range map[string]string{
		"model\t: 85\nmodel name\t: Xeon 9\n":          "Xeon 9",
		"CPU implementer\t: 0x41\nCPU part\t: 0xd0c\n": "ARM implementer 0x41 part 0xd0c",
	} {
		if got := processorIn(tree(map[string]string{"proc/cpuinfo": info})); got != want {
			t.Errorf("got %q; want %q", got, want)
		}
	}
}
