package chain

// resized returns a slice of length n with arbitrary contents. It reuses the memory of s
// if that is large enough.
func resized[T any](s []T, n int) []T {
	if s == nil || cap(s) < n {
		return makeLarge[T](n)
	}
	return s[:n]
}

// zeroed returns a slice of n zeros. It reuses the memory of s if that is large enough.
func zeroed[T any](s []T, n int) []T {
	if cap(s) < n {
		return makeLarge[T](n)
	}
	clear(s[:n])
	return s[:n]
}
