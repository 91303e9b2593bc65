package bus

import "testing"

func TestOnlyAStoreThatCanElectNobodyIsDeadlocked(t *testing.T) {
	whole := Replica{Group: "g", LastTerm: 2, LastIndex: 9}
	incomplete, stale, oldTerm, led, other := whole, whole, whole, whole, whole
	incomplete.Incomplete = true
	stale.LastIndex = 8
	oldTerm.LastTerm, oldTerm.LastIndex = 1, 20
	led.Incomplete, led.HasLeader = true, true
	other.Incomplete, other.Group = true, "h"
	for name, test := range map[string]struct {
		replicas []Replica
		want     bool
	}{
		"all incomplete":              {[]Replica{incomplete, incomplete, incomplete}, true},
		"the whole one is behind":     {[]Replica{incomplete, stale, incomplete}, true},
		"the whole one is of old":     {[]Replica{incomplete, oldTerm, incomplete}, true},
		"one whole":                   {[]Replica{incomplete, whole, incomplete}, false},
		"two stale ones can elect":    {[]Replica{incomplete, stale, stale}, false},
		"one does not answer":         {[]Replica{incomplete, incomplete, {}}, false},
		"one has a leader":            {[]Replica{incomplete, incomplete, led}, false},
		"one is of another store":     {[]Replica{incomplete, incomplete, other}, false},
		"a server without any others": {[]Replica{{}}, false},
	} {
		if got := Deadlocked(test.replicas); got != test.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
