//go:build (amd64 || arm64) && !purego

package chain

import "unsafe"

// prefetch starts loading the 8-byte elements of base at the given indices.
//
//go:noescape
func prefetch(base unsafe.Pointer, indices []uint64)
