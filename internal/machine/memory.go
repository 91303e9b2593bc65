// Package machine tells how much memory and disk space there is.
package machine

import (
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/pbnjay/memory"
)

// Memory returns the bytes of memory in the machine, or the limit of the
// process's container or batch job if that is less.
func Memory() int64 {
	total := int64(memory.TotalMemory())
	if total == 0 {
		total = 4 << 30
	}
	return min(total, cgroupLimit(os.DirFS("/")))
}

// A cgroupMount is a mounted hierarchy that may limit memory.
type cgroupMount struct {
	version int
	group   string // the group that is seen at dir
	dir     string
}

// usualMounts are tried if no mount is known to hold the process's group.
var usualMounts = []cgroupMount{{2, "/", "/sys/fs/cgroup"}, {1, "/", "/sys/fs/cgroup/memory"}}

// cgroupLimit returns the lowest memory limit of the process's groups and their ancestors, in
// cgroup v1 and v2, or the largest number if there is none.
func cgroupLimit(root fs.FS) int64 {
	groups := ownGroups(root)
	mounts := slices.DeleteFunc(cgroupMounts(root), func(m cgroupMount) bool {
		return !isWithin(groups[m.version], m.group)
	})
	for _, usual := range usualMounts {
		sameVersion := func(m cgroupMount) bool { return m.version == usual.version }
		if !slices.ContainsFunc(mounts, sameVersion) {
			mounts = append(mounts, usual)
		}
	}
	limit := int64(math.MaxInt64)
	for _, m := range mounts {
		below := path.Join("/", strings.TrimPrefix(groups[m.version], m.group))
		limit = min(limit, groupLimit(root, m.version, path.Join(m.dir, below)))
		for below != "/" {
			below = path.Dir(below)
			limit = min(limit, groupLimit(root, m.version, path.Join(m.dir, below)))
		}
	}
	return limit
}

func isWithin(group, ancestor string) bool {
	return group == ancestor || strings.HasPrefix(group, strings.TrimSuffix(ancestor, "/")+"/")
}

// readFile returns "" for a file that cannot be read. Most of these files are absent on any
// one system, and a limit that cannot be read cannot be followed.
func readFile(root fs.FS, name string) string {
	content, _ := fs.ReadFile(root, strings.TrimPrefix(name, "/"))
	return string(content)
}

// ownGroups returns the process's memory group in each version of cgroups.
func ownGroups(root fs.FS) map[int]string {
	groups := map[int]string{}
	for line := range strings.Lines(readFile(root, "/proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSuffix(line, "\n"), ":", 3) // ID, controllers, group
		switch {
		case len(fields) < 3:
		case fields[0] == "0":
			groups[2] = fields[2]
		case listsMemory(fields[1]):
			groups[1] = fields[2]
		}
	}
	return groups
}

func listsMemory(list string) bool { return slices.Contains(strings.Split(list, ","), "memory") }

var mountEscapes = strings.NewReplacer(`\040`, " ", `\011`, "\t", `\012`, "\n", `\134`, `\`)

// cgroupMounts reads the format that proc_pid_mountinfo(5) gives.
func cgroupMounts(root fs.FS) (mounts []cgroupMount) {
	for line := range strings.Lines(readFile(root, "/proc/self/mountinfo")) {
		before, after, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " - ")
		mount, system := strings.Split(before, " "), strings.Split(after, " ")
		if len(mount) < 5 || len(system) < 3 {
			continue
		}
		group, dir := mountEscapes.Replace(mount[3]), mountEscapes.Replace(mount[4])
		switch kind, options := system[0], system[2]; {
		case kind == "cgroup2":
			mounts = append(mounts, cgroupMount{2, group, dir})
		case kind == "cgroup" && listsMemory(options):
			mounts = append(mounts, cgroupMount{1, group, dir})
		}
	}
	return mounts
}

func groupLimit(root fs.FS, version int, dir string) int64 {
	if version == 2 {
		return parseLimit(readFile(root, path.Join(dir, "memory.max")))
	}
	limit := parseLimit(readFile(root, path.Join(dir, "memory.limit_in_bytes")))
	// This figure also covers the ancestors that a container cannot see.
	for line := range strings.Lines(readFile(root, path.Join(dir, "memory.stat"))) {
		if value, ok := strings.CutPrefix(line, "hierarchical_memory_limit "); ok {
			limit = min(limit, parseLimit(value))
		}
	}
	return limit
}

// parseLimit takes anything but a positive number, such as "max", for no limit.
func parseLimit(text string) int64 {
	limit, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	if err != nil || limit <= 0 {
		return math.MaxInt64
	}
	return limit
}
