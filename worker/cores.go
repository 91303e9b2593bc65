package worker

import "github.com/nullswarm/nullswarm/internal/pilot"

// A corePool holds a token for each core that a lease uses or a pilot has borrowed.
type corePool chan struct{}

// runBoth is a [pilot.PairRunner] that borrows a second core if one is idle.
func (c corePool) runBoth(do func(k int)) {
	select {
	case c <- struct{}{}:
	default:
		pilot.RunSequentially(do)
		return
	}
	panicked := make(chan any)
	go func() {
		defer func() {
			<-c
			panicked <- recover()
		}()
		do(1)
	}()
	defer func() {
		if other := <-panicked; other != nil {
			panic(other) // Panic again on the actor's goroutine, which recovers it.
		}
	}()
	do(0)
}
