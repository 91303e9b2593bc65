package bus

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/nullswarm/nullswarm/protocol"
)

// callTimeout bounds one try. A handler may hold a question for a third of it.
const callTimeout = 3 * time.Second

// A Refusal is an answer that asking again will not change.
type Refusal string

func (r Refusal) Error() string { return string(r) }

// Refuse returns a Refusal.
func Refuse(format string, args ...any) error { return Refusal(fmt.Sprintf(format, args...)) }

// Call asks until the coordinator answers or refuses, or ctx ends.
func Call[Q, A any](ctx context.Context, c *Conn, e protocol.Endpoint[Q, A], question *Q) (*A, error) {
	data := protocol.Encode(question)
	var answer *A
	err := c.retry(ctx, callTimeout, func(ctx context.Context) error {
		message, err := c.nats.RequestWithContext(ctx, e.Subject(), data)
		if errors.Is(err, nats.ErrMaxPayload) {
			return fmt.Errorf("a %s message of %d bytes: %w; raise the server's max_payload to 1 MiB", e.Name, len(data), err)
		}
		if err != nil {
			return errAgain
		}
		reply, err := protocol.Decode[protocol.Reply[A]](message.Data)
		var version *protocol.VersionError
		switch {
		case errors.As(err, &version):
			return Refusal("the coordinator's " + err.Error())
		case err != nil:
			c.dropped.Add(1)
			return errAgain
		case reply.Refusal != "":
			return Refusal(reply.Refusal)
		case reply.Answer == nil:
			return errAgain
		}
		answer = reply.Answer
		return nil
	})
	return answer, err
}

// maxHandlers bounds the questions of one endpoint that are in hand at once.
const maxHandlers = 4096

// Serve answers an endpoint, concurrently, until ctx ends. An error from handle
// that is no Refusal makes the caller try again.
func Serve[Q, A any](ctx context.Context, c *Conn, e protocol.Endpoint[Q, A], handle func(context.Context, *Q) (*A, error)) error {
	inHand := make(chan struct{}, maxHandlers)
	subscription, err := c.nats.Subscribe(e.Subject(), func(message *nats.Msg) {
		// NATS does not check that a caller may write where it asks to be answered.
		if !strings.HasPrefix(message.Reply, e.Role.Inbox()+".") {
			c.dropped.Add(1)
			return
		}
		inHand <- struct{}{}
		go func() {
			defer func() { <-inHand }()
			if reply := answer(ctx, c, message.Data, handle); reply != nil {
				_ = message.Respond(protocol.Encode(reply)) // a caller with no answer asks again
			}
		}()
	})
	if err != nil {
		return fmt.Errorf("subscribing to %s: %w", e.Subject(), err)
	}
	context.AfterFunc(ctx, func() { _ = subscription.Unsubscribe() })
	return nil
}

func answer[Q, A any](ctx context.Context, c *Conn, data []byte, handle func(context.Context, *Q) (*A, error)) *protocol.Reply[A] {
	question, err := protocol.Decode[Q](data)
	if err != nil {
		c.dropped.Add(1)
		if version := new(protocol.VersionError); errors.As(err, &version) {
			return &protocol.Reply[A]{Refusal: err.Error()}
		}
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	result, err := handle(ctx, question)
	if refusal := Refusal(""); errors.As(err, &refusal) {
		return &protocol.Reply[A]{Refusal: string(refusal)}
	}
	if err != nil {
		return &protocol.Reply[A]{}
	}
	return &protocol.Reply[A]{Answer: result}
}
