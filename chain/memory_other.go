//go:build !linux

package chain

func large[T Arc | uint64 | bucket](length int) []T { return make([]T, length) }
