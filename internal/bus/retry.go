package bus

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/nullswarm/nullswarm/internal/wait"
	"github.com/nullswarm/nullswarm/protocol"
)

const (
	// After longWait, the coordinators are asked for the reason every obstaclePollPause.
	longWait          = 4 * time.Second
	obstaclePollPause = 2 * time.Second
	// A long wait is reported at once, and then at pauses that grow between these.
	minReportPause = 10 * time.Second
	maxReportPause = 10 * time.Minute
)

var errNoAnswer = errors.New("no answer came in time")

// A retryableError is the cause of a failed attempt that is worth repeating.
type retryableError struct{ error }

func (e retryableError) Unwrap() error { return e.error }

// retry calls try until it returns anything but a retryableError. An attempt ends
// when limit has passed without progress on the link. what names the thing that is
// awaited, such as "the store".
func (c *Conn) retry(
	ctx context.Context, what string, limit time.Duration, try func(context.Context) error,
) error {
	began := time.Now()
	for pause := time.Millisecond; ; pause = min(2*pause, 250*time.Millisecond) {
		attempt, cancel := c.link.withTimeout(ctx, limit)
		err := try(attempt)
		expired := attempt.Err() != nil
		cancel()
		if !errors.As(err, new(retryableError)) {
			return err
		}
		if expired {
			err = errNoAnswer
		}
		if err := c.permanentError(); err != nil {
			return err
		}
		if time.Since(began) > longWait {
			if err := c.explainWait(what, began, err); err != nil {
				return err
			}
		}
		since := time.Now().Add(-limit * 3 / 2)
		if began.Before(since) && ctx.Err() == nil {
			c.tryAnotherServer(since)
		}
		if cause := wait.Sleep(ctx, pause); cause != nil {
			if errors.Is(ctx.Err(), context.DeadlineExceeded) {
				return fmt.Errorf("%w: %s", cause, c.waitReason(began, err))
			}
			return cause
		}
	}
}

// waitState is what the long waits of one connection share.
type waitState struct {
	sync.Mutex
	report     func(string)
	reported   time.Time
	asked      time.Time
	obstacle   protocol.Obstacle
	obstacleAt time.Time // when a coordinator gave it
}

// OnWait sends the sentences that explain long waits to report, in place of the log.
func (c *Conn) OnWait(report func(string)) {
	c.waits.Lock()
	defer c.waits.Unlock()
	c.waits.report = report
}

// explainWait reports a long wait now and then. It returns an error if a client's
// wait cannot succeed. Workers and coordinators wait until the cluster is repaired.
func (c *Conn) explainWait(what string, began time.Time, cause error) error {
	obstacle, known := c.obstacleSince(began)
	if known && obstacle.Final && c.role == protocol.RoleClient {
		return errors.New(obstacle.Reason)
	}
	w := &c.waits
	w.Lock()
	defer w.Unlock()
	if time.Since(w.asked) > obstaclePollPause {
		w.asked = time.Now()
		go c.askAndReport(what, began, cause)
	}
	return nil
}

func (c *Conn) askAndReport(what string, began time.Time, cause error) {
	obstacle, err := c.askObstacle()
	w := &c.waits
	w.Lock()
	if err == nil { // Otherwise no coordinator knows of one, and cause is the reason.
		w.obstacle, w.obstacleAt = *obstacle, time.Now()
	}
	pause := min(max(minReportPause, time.Since(began)/2), maxReportPause)
	due := time.Since(w.reported) > pause
	if due {
		w.reported = time.Now()
	}
	report := w.report
	w.Unlock()
	if due && !c.Closed() {
		report(fmt.Sprintf("Still waiting for %s: %s.", what, c.waitReason(began, cause)))
	}
}

func (c *Conn) askObstacle() (*protocol.Obstacle, error) {
	ctx, cancel := context.WithTimeout(context.Background(), obstaclePollPause/2)
	defer cancel()
	return callOnce(ctx, c, protocol.ObstacleCall(c.role), protocol.Encode(&protocol.Done{}))
}

// obstacleSince returns the obstacle, if a coordinator reported it recently and after began.
func (c *Conn) obstacleSince(began time.Time) (protocol.Obstacle, bool) {
	w := &c.waits
	w.Lock()
	defer w.Unlock()
	return w.obstacle, w.obstacleAt.After(began) && time.Since(w.obstacleAt) < 2*storeTimeout
}

// waitReason returns the best known reason why a wait goes on.
func (c *Conn) waitReason(began time.Time, cause error) string {
	if obstacle, known := c.obstacleSince(began); known {
		return obstacle.Reason
	}
	if err := c.Unreachable(); err != nil {
		return err.Error()
	}
	if errors.Is(cause, nats.ErrNoResponders) {
		return "no coordinator answers; check that most of them are running"
	}
	return cause.Error()
}
