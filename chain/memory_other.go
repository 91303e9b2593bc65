//go:build !linux

package chain

func large[T any](length int) []T { return make([]T, length) }
