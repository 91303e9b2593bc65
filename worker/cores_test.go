package worker

import "testing"

func TestAPilotBorrowsOnlyAnIdleCore(t *testing.T) {
	c := make(corePool, 2)
	c <- struct{}{}
	meeting := make(chan int) // Unbuffered, so the calls must run concurrently.
	c.runBoth(func(k int) {
		select {
		case meeting <- k:
		case <-meeting:
		}
	})
	if len(c) != 1 {
		t.Fatalf("%d cores are in use after the borrowed one was returned", len(c))
	}

	c <- struct{}{}
	var order []int
	c.runBoth(func(k int) { order = append(order, k) })
	if len(order) != 2 || order[0] != 0 {
		t.Errorf("with no idle core, the calls were %v", order)
	}
}

func TestAPanicOnABorrowedCoreReachesTheActor(t *testing.T) {
	c := make(corePool, 1)
	defer func() {
		if value := recover(); value != "broken" || len(c) != 0 {
			t.Errorf("recovered %v, with %d cores in use", value, len(c))
		}
	}()
	c.runBoth(func(k int) {
		if k == 1 {
			panic("broken")
		}
	})
}
