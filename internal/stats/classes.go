package stats

import (
	"maps"
	"slices"
)

// neighbours is a graph's Out or In method.
type neighbours = func(uint32) []uint32

// A degreeClass holds all the nodes of one degree, which is positive.
type degreeClass struct {
	degree int
	nodes  []uint32
}

// degreeClasses returns the classes in order of increasing degree.
func degreeClasses(nodes int, list neighbours) (classes []degreeClass) {
	members := map[int][]uint32{}
	for u := range uint32(nodes) {
		if degree := len(list(u)); degree > 0 {
			members[degree] = append(members[degree], u)
		}
	}
	for _, degree := range slices.Sorted(maps.Keys(members)) {
		classes = append(classes, degreeClass{degree, members[degree]})
	}
	return classes
}
