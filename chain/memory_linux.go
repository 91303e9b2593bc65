package chain

import (
	"syscall"
	"unsafe"
)

// large makes a slice that will be read at random, on huge pages if it is big
// and the system grants them.
func large[T any](length int) []T {
	const page, hugePage = 4 << 10, 2 << 20
	s := make([]T, length)
	if size := length * int(unsafe.Sizeof(s[0])); size >= 2*hugePage {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size)
		_ = syscall.Madvise(bytes[:size-size%page], syscall.MADV_HUGEPAGE) // only advice
	}
	return s
}
