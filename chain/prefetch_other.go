//go:build !(amd64 || arm64) || purego

package chain

import "unsafe"

func prefetch(unsafe.Pointer, []uint64) {}
