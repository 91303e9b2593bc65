package study

import (
	"testing"

	"github.com/nullswarm/nullswarm/config"
)

func TestRespellingIsNoChange(t *testing.T) {
	was := config.Request{BurnIn: "1000", Thin: "0.5", Input: config.Input{Header: "true"}}
	if changes := differences(was, config.Request{BurnIn: "1e3", Thin: "0.50", Input: config.Input{Header: "True"}}); len(changes) != 0 {
		t.Errorf("found %q", changes)
	}
	if changes := differences(was, config.Request{BurnIn: "1000steps", Thin: "5"}); len(changes) != 3 {
		t.Errorf("found only %q", changes)
	}
}
