package bus

import (
	"testing"
	"time"
)

func TestWhenARequestIsOverdue(t *testing.T) {
	at := func(second int) time.Time { return time.Unix(int64(1000+second), 0) }
	for name, test := range map[string]struct {
		busyUntil int
		pings     map[int]int // when an answer came, and when its ping was sent
		want      int
	}{
		"on an idle link":       {busyUntil: -10, want: 3},
		"after a long transfer": {busyUntil: 40, want: 43},
		"lost on a link that stays busy": {
			busyUntil: 100, pings: map[int]int{2: -1, 6: 2, 8: 7, 14: 9}, want: 14,
		},
	} {
		l := &link{socket: new(socket)}
		request := requestClock{began: at(0), limit: 3 * time.Second}
		second := 0
		for ; ; second++ {
			l.busyAt = at(min(second, test.busyUntil))
			if sent, answered := test.pings[second]; answered {
				l.socket.confirmed.at = at(sent)
			}
			if l.overdue(&request, at(second)) {
				break
			}
		}
		if second != test.want {
			t.Errorf("%s: after %d s, want %d", name, second, test.want)
		}
	}
}
