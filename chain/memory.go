package chain

// resized returns n arbitrary values, in the memory of s if that suffices.
func resized[T any](s []T, n int) []T {
	if s == nil || cap(s) < n {
		return large[T](n)
	}
	return s[:n]
}

// zeroed returns n zeros, in the memory of s if that suffices.
func zeroed[T any](s []T, n int) []T {
	if cap(s) < n {
		return large[T](n)
	}
	clear(s[:n])
	return s[:n]
}
