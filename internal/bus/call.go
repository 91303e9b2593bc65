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

// callTimeout bounds one attempt. A handler may wait for a third of it before it answers.
const callTimeout = 3 * time.Second

// A Refusal is an answer that asking again will not change.
type Refusal string

func (r Refusal) Error() string { return string(r) }

// Refuse returns a Refusal.
func Refuse(format string, args ...any) error { return Refusal(fmt.Sprintf(format, args...)) }

// Call asks until the coordinator answers or refuses, or ctx ends.
func Call[Q, A any](
	ctx context.Context, c *Conn, e protocol.Endpoint[Q, A], question *Q,
) (*A, error) {
	data := protocol.Encode(question)
	var answer *A
	err := c.retry(ctx, "the coordinator", callTimeout, func(ctx context.Context) (err error) {
		answer, err = callOnce(ctx, c, e, data)
		return err
	})
	return answer, err
}

func callOnce[Q, A any](
	ctx context.Context, c *Conn, e protocol.Endpoint[Q, A], data []byte,
) (*A, error) {
	message, err := c.nats.RequestWithContext(ctx, e.Subject(), data)
	if errors.Is(err, nats.ErrMaxPayload) {
		return nil, c.tooLargeError("a "+e.Name+" message", len(data))
	}
	if err != nil {
		return nil, retryableError{err}
	}
	reply, err := protocol.Decode[protocol.Reply[A]](message.Data)
	var version *protocol.VersionError
	switch {
	case errors.As(err, &version):
		return nil, Refusal("the coordinator's " + err.Error())
	case err != nil:
		c.dropped.Add(1)
		return nil, retryableError{fmt.Errorf("its answer cannot be read: %w", err)}
	case reply.Refusal != "":
		return nil, Refusal(reply.Refusal)
	case reply.Answer == nil && reply.Delay != "":
		return nil, retryableError{errors.New(reply.Delay)}
	case reply.Answer == nil:
		return nil, retryableError{errors.New("it cannot answer yet")}
	}
	return reply.Answer, nil
}

// tooLargeError describes a message that is over the server's limit.
func (c *Conn) tooLargeError(what string, size int) error {
	remedy := "raise the NATS server's max_payload to 1 MiB"
	if size > protocol.MaxMessageSize {
		remedy = "use shorter names, or fewer statistics"
	}
	return fmt.Errorf("%s of %d bytes is over the limit of %d: %s",
		what, size, c.nats.MaxPayload(), remedy)
}

// maxHandlers bounds the handlers of one endpoint that run at once.
const maxHandlers = 4096

// ErrNoReply is returned by a handler that leaves the answer to other coordinators.
var ErrNoReply = errors.New("no reply")

// A Handler answers a question. An error other than a Refusal makes the caller try again.
type Handler[Q, A any] = func(context.Context, *Q) (*A, error)

// Serve answers an endpoint, concurrently, until ctx ends.
func Serve[Q, A any](
	ctx context.Context, c *Conn, e protocol.Endpoint[Q, A], handle Handler[Q, A],
) error {
	running := make(chan struct{}, maxHandlers)
	subscription, err := c.nats.Subscribe(e.Subject(), func(message *nats.Msg) {
		// NATS does not check that the caller may publish on the reply subject that it names.
		if !strings.HasPrefix(message.Reply, e.Role.Inbox()+".") {
			c.dropped.Add(1)
			return
		}
		running <- struct{}{}
		go func() {
			defer func() { <-running }()
			if reply := answer(ctx, c, message.Data, handle); reply != nil {
				respond(c, message, e.Name, reply)
			}
		}()
	})
	if err != nil {
		return fmt.Errorf("subscribing to %s: %w", e.Subject(), err)
	}
	context.AfterFunc(ctx, func() {
		if err := subscription.Unsubscribe(); err != nil && !c.Closed() {
			c.log.Warn("a subscription was not ended", "subject", e.Subject(), "error", err)
		}
	})
	return nil
}

// respond sends a reply, or a refusal if the reply is too large ever to arrive.
func respond[A any](c *Conn, message *nats.Msg, call string, reply *protocol.Reply[A]) {
	data := protocol.Encode(reply)
	err := message.Respond(data)
	if errors.Is(err, nats.ErrMaxPayload) {
		reason := c.tooLargeError("the answer to a "+call+" message", len(data))
		c.log.Error("an answer is too large to send", "error", reason)
		err = message.Respond(protocol.Encode(&protocol.Reply[A]{Refusal: reason.Error()}))
	}
	if err != nil && !c.Closed() {
		c.log.Warn("an answer was not sent, so its caller will ask again",
			"call", call, "error", err)
	}
}

// answer runs the handler and returns the reply, or nil if none is to be sent.
func answer[Q, A any](
	ctx context.Context, c *Conn, data []byte, handle Handler[Q, A],
) *protocol.Reply[A] {
	question, err := protocol.Decode[Q](data)
	if err != nil {
		c.dropped.Add(1)
		c.log.Debug("a message was dropped", "error", err)
		return &protocol.Reply[A]{Refusal: err.Error()}
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	result, err := handle(ctx, question)
	var refusal Refusal
	switch {
	case errors.Is(err, ErrNoReply):
		return nil
	case errors.As(err, &refusal):
		reason := protocol.Shorten(string(refusal), protocol.MaxReasonSize)
		return &protocol.Reply[A]{Refusal: reason}
	case err != nil:
		return &protocol.Reply[A]{Delay: protocol.Shorten(err.Error(), protocol.MaxReasonSize)}
	}
	return &protocol.Reply[A]{Answer: result}
}
