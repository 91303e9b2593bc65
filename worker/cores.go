package worker

import "github.com/nullswarm/nullswarm/internal/pilot"

// cores holds a token for each core that is in use, by a lease or on loan to a pilot.
type cores chan struct{}

// both is a [pilot.Both] that borrows a core if one is idle.
func (c cores) both(do func(k int)) {
	select {
	case c <- struct{}{}:
	default:
		pilot.InTurn(do)
		return
	}
	fault := make(chan any)
	go func() {
		defer func() {
			<-c
			fault <- recover()
		}()
		do(1)
	}()
	defer func() {
		if other := <-fault; other != nil {
			panic(other) // where the actor can recover it
		}
	}()
	do(0)
}
