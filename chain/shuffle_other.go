//go:build !amd64 || purego

package chain

func (c *Chain) swapSquares(pairs []pair) (used, made int) { return c.swapSquaresPortable(pairs) }
