package worker

import "testing"

func TestAPilotBorrowsOnlyAnIdleCore(t *testing.T) {
	c := make(cores, 2)
	c <- struct{}{}
	meeting := make(chan int) // the calls can meet only if they run at once
	c.both(func(k int) {
		select {
		case meeting <- k:
		case <-meeting:
		}
	})
	if len(c) != 1 {
		t.Fatalf("%d cores are in use after the loan", len(c))
	}

	c <- struct{}{}
	var order []int
	if c.both(func(k int) { order = append(order, k) }); len(order) != 2 || order[0] != 0 {
		t.Errorf("with no idle core, the calls were %v", order)
	}
}

func TestAPanicOnABorrowedCoreReachesTheActor(t *testing.T) {
	c := make(cores, 1)
	defer func() {
		if fault := recover(); fault != "broken" || len(c) != 0 {
			t.Errorf("recovered %v, with %d cores in use", fault, len(c))
		}
	}()
	c.both(func(k int) {
		if k == 1 {
			panic("broken")
		}
	})
}
