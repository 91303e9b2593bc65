package bus

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/nullswarm/nullswarm/protocol"
)

var echo = protocol.Endpoint[string, string]{Role: protocol.RoleCoordinator, Name: "echo"}

func TestAnAnswerThatCannotArriveEndsTheCall(t *testing.T) {
	conn := connectUnsynced(t)
	must(t, Serve(t.Context(), conn, echo, func(_ context.Context, q *string) (*string, error) {
		long := strings.Repeat("x", protocol.MaxMessageSize)
		if *q == "refuse" {
			return nil, Refusal("because " + long)
		}
		return &long, nil
	}))
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	wants := map[string]string{"answer": "is over the limit", "refuse": "because x"}
	for question, want := range wants {
		_, err := Call(ctx, conn, echo, &question)
		if !errors.As(err, new(Refusal)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %.200v", question, err)
		}
	}
}

func TestALongWaitGivesItsCause(t *testing.T) {
	conn := connectUnsynced(t)
	must(t, Serve(t.Context(), conn, echo, func(context.Context, *string) (*string, error) {
		return nil, errors.New("the disk is busy")
	}))
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	reports := make(chan string, 10)
	conn.OnWait(func(text string) {
		reports <- text
		cancel()
	})
	if _, err := Call(ctx, conn, echo, new("")); !errors.Is(err, context.Canceled) {
		t.Fatalf("the call ended with %v", err)
	}
	if got := <-reports; got != "Still waiting for the coordinator: the disk is busy." {
		t.Errorf("the report was %q", got)
	}
}
