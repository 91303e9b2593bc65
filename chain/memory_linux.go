package chain

import (
	"syscall"
	"unsafe"
)

// makeLarge allocates a slice that will be accessed in random order. If the slice is big,
// it asks the system for huge pages.
func makeLarge[T any](length int) []T {
	const page, hugePage = 4 << 10, 2 << 20
	s := make([]T, length)
	if size := length * int(unsafe.Sizeof(s[0])); size >= 2*hugePage {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size)
		_ = syscall.Madvise(bytes[:size-size%page], syscall.MADV_HUGEPAGE) // only a hint
	}
	return s
}
