//go:build !linux

package chain

func makeLarge[T any](length int) []T { return make([]T, length) }
