package machine

import (
	"fmt"
	"math"
	"testing"
	"testing/fstest"
)

func TestCgroupLimits(t *testing.T) {
	const (
		v1, v2    = "sys/fs/cgroup/memory", "sys/fs/cgroup"
		limit     = "/memory.limit_in_bytes"
		unlimited = "9223372036854771712\n"
	)
	mountV1 := func(group, dir string) string {
		return fmt.Sprintf("35 31 0:32 %s /%s rw shared:9 - cgroup cgroup rw,cpu,memory\n",
			group, dir)
	}
	mountV2 := func(dir string) string { return "41 31 0:38 / /" + dir + " rw - cgroup2 none rw\n" }
	type files = map[string]string
	for _, c := range []struct {
		name, groups, mounts string
		files                files
		want                 int64
	}{
		{"no cgroups", "", "", nil, math.MaxInt64},
		{
			"v1, own group", "4:memory:/slurm/job\n", mountV1("/", v1),
			files{v1 + limit: unlimited, v1 + "/slurm/job" + limit: "100\n"}, 100,
		},
		{
			"v1, ancestor", "4:cpu,memory:/job/step:0/task\n", mountV1("/", v1),
			files{v1 + "/job" + limit: "100\n", v1 + "/job/step:0/task" + limit: "200\n"}, 100,
		},
		{
			"v1, another controller's group", "5:pids:/other\n4:memory:/job\n", mountV1("/", v1),
			files{v1 + "/other" + limit: "1\n", v1 + "/job" + limit: "100\n"}, 100,
		},
		{
			"v1, mounted elsewhere", "4:memory:/job\n", mountV1("/", `my\040groups`),
			files{"my groups/job" + limit: "100\n"}, 100,
		},
		{
			"v1, container", "4:memory:/docker/c/inner\n", mountV1("/docker/c", v1),
			files{v1 + limit: "200\n", v1 + "/inner" + limit: "100\n"}, 100,
		},
		{
			"v1, hidden ancestor", "4:memory:/pod/c\n", mountV1("/pod/c", v1),
			files{
				v1 + limit:          unlimited,
				v1 + "/memory.stat": "rss 1\nhierarchical_memory_limit 100\n",
			},
			100,
		},
		{
			"v1, a mount of another group", "4:memory:/job10\n",
			mountV1("/job1", "other") + mountV1("/", v1),
			files{"other" + limit: "1\n", v1 + "/job10" + limit: "100\n"}, 100,
		},
		{"v1, no /proc", "", "", files{v1 + limit: "100\n"}, 100},
		{
			"hybrid", "4:memory:/job\n0::/user\n", mountV2(v2+"/unified") + mountV1("/", v1),
			files{v1 + "/job" + limit: "100\n"}, 100,
		},
		{
			"hybrid, memory in v2", "0::/job\n3:cpu:/\n", mountV2(v2 + "/unified"),
			files{v2 + "/unified/job/memory.max": "100\n"}, 100,
		},
		{
			"v2, ancestor", "0::/job/step\n", mountV2(v2),
			files{v2 + "/job/memory.max": "100\n", v2 + "/job/step/memory.max": "max\n"}, 100,
		},
		{"v2, container", "0::/\n", mountV2(v2), files{v2 + "/memory.max": "100\n"}, 100},
	} {
		root := fstest.MapFS{
			"proc/self/cgroup":    {Data: []byte(c.groups)},
			"proc/self/mountinfo": {Data: []byte(c.mounts)},
		}
		for name, content := range c.files {
			root[name] = &fstest.MapFile{Data: []byte(content)}
		}
		if got := cgroupLimit(root); got != c.want {
			t.Errorf("%s: got %d, want %d", c.name, got, c.want)
		}
	}
}
