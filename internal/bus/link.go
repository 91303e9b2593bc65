package bus

import (
	"context"
	"errors"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	dialTimeout = 2 * time.Second
	linkTick    = 250 * time.Millisecond
	pingPause   = time.Second
	// silenceLimit finds a silent partition in seconds, where TCP takes minutes.
	silenceLimit = 5 * time.Second
	// slowLinkLimit is the longest that one chunk may take while nothing else shows that
	// the link works.
	slowLinkLimit = 2 * time.Minute
	// bulkSize is more than pings and heartbeats amount to.
	bulkSize = 16 << 10
	// A link counts as slow for slowLinkMemory after bulk data has delayed a ping by slowPing.
	slowPing       = 2 * time.Second
	slowLinkMemory = time.Minute
	// The bounds on the upload rate that is assumed, in bytes a second.
	maxUploadRate = 1 << 20
	minUploadRate = 4 << 10
)

// A link is the network under a connection. It tells a slow network from a dead
// one, so that time limits apply to a lack of progress and not to a transfer.
//
// A ping queues behind whatever is on its way, in either direction. While it is
// late because of bulk data, the link is busy and no attempt times out. A socket
// on which nothing moves is closed, and NATS then connects again.
//
// A nil link is a connection within the process.
type link struct {
	transfers chan struct{} // has room for the one transfer of a slow link

	mu     sync.Mutex
	socket *socket
	busyAt time.Time
	slowAt time.Time
	// Bytes that the system has accepted may wait long in its buffers, with no visible
	// progress. uploadRate estimates how long. It is lowered whenever a socket is closed
	// during an upload.
	uploadRate float64
}

func newLink() *link {
	return &link{transfers: make(chan struct{}, 1), uploadRate: maxUploadRate}
}

// A socket counts the bytes that pass through it.
type socket struct {
	net.Conn
	open          context.Context // ends when the socket is closed
	close         context.CancelFunc
	read, written atomic.Int64

	// The link's mutex guards these.
	pending   *byteCounts // when the ping that has no answer yet was sent
	confirmed byteCounts  // when the last answered ping was sent; the server has read that much
}

// byteCounts are the totals of a socket at one moment.
type byteCounts struct {
	at            time.Time
	read, written int64
}

func (s *socket) counts() byteCounts {
	return byteCounts{time.Now(), s.read.Load(), s.written.Load()}
}

func (s *socket) Read(data []byte) (int, error) {
	n, err := s.Conn.Read(data)
	s.read.Add(int64(n))
	return n, err
}

// Write works in pieces, so that a long write shows progress.
func (s *socket) Write(data []byte) (total int, err error) {
	for total < len(data) && err == nil {
		var n int
		n, err = s.Conn.Write(data[total:min(len(data), total+4*bulkSize)])
		s.written.Add(int64(n))
		total += n
	}
	return total, err
}

func (s *socket) Close() error {
	s.close()
	return s.Conn.Close()
}

// delaysPing reports whether bulk data has held up the pending ping for over delay.
func (s *socket) delaysPing(now byteCounts, delay time.Duration) bool {
	if s.pending == nil || now.at.Sub(s.pending.at) < delay {
		return false
	}
	return now.written-s.confirmed.written+now.read-s.pending.read >= bulkSize
}

// Dial implements nats.CustomDialer.
func (l *link) Dial(network, address string) (net.Conn, error) {
	conn, err := net.DialTimeout(network, address, dialTimeout)
	if err != nil {
		return nil, err
	}
	s := &socket{Conn: conn, confirmed: byteCounts{at: time.Now()}}
	s.open, s.close = context.WithCancel(context.Background())
	l.mu.Lock()
	l.socket = s
	l.mu.Unlock()
	go l.watch(s)
	return s, nil
}

// watch closes a socket that stays silent. It calls nothing in NATS, because a blocked
// write holds NATS's lock. It counts ticks and not time, so that a suspension of this
// process is not mistaken for silence.
func (l *link) watch(s *socket) {
	ticker := time.NewTicker(linkTick)
	defer ticker.Stop()
	var silence time.Duration
	before := s.counts()
	for {
		select {
		case <-s.open.Done():
			return
		case <-ticker.C:
		}
		now := s.counts()
		silence += linkTick
		if now.read > before.read || now.written-before.written >= bulkSize {
			silence = 0
		}
		before = now
		if !l.alive(s, now, silence) {
			_ = s.Close() // NATS reports the closed socket.
			return
		}
	}
}

// alive notes whether the link is busy, and reports whether it may stay silent any longer.
func (l *link) alive(s *socket, now byteCounts, silence time.Duration) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if s.delaysPing(now, linkTick) {
		l.busyAt = now.at
	}
	// On a fast link much has been written since the last ping, and most of it has arrived.
	unconfirmed := float64(min(now.written-s.confirmed.written, 2*chunkSize))
	uploadTime := time.Duration(unconfirmed / l.uploadRate * float64(time.Second))
	if silence < silenceLimit+min(uploadTime, slowLinkLimit) {
		return true
	}
	if unconfirmed >= 4*bulkSize {
		l.uploadRate = max(l.uploadRate/8, minUploadRate)
	}
	return false
}

// keepPinging sends one ping after another until conn is closed.
func (l *link) keepPinging(conn *nats.Conn) {
	for {
		time.Sleep(pingPause)
		l.mu.Lock()
		s := l.socket
		l.mu.Unlock()
		if s == nil && conn.IsClosed() {
			return
		}
		if s != nil && errors.Is(l.ping(conn, s), ErrClosed) {
			return
		}
	}
}

func (l *link) ping(conn *nats.Conn, s *socket) error {
	sent := s.counts()
	l.mu.Lock()
	s.pending = &sent
	l.mu.Unlock()

	err := nats.ErrDisconnected
	if conn.IsConnected() {
		ctx, cancel := context.WithTimeout(s.open, time.Hour)
		err = conn.FlushWithContext(ctx)
		cancel()
	}
	if conn.IsClosed() {
		return ErrClosed
	}

	l.mu.Lock()
	defer l.mu.Unlock()
	if err == nil {
		now := s.counts()
		if s.delaysPing(now, slowPing) {
			l.slowAt = now.at
		}
		delivered := float64(sent.written - s.confirmed.written)
		provenRate := delivered / now.at.Sub(s.confirmed.at).Seconds()
		l.uploadRate = min(max(l.uploadRate, provenRate), maxUploadRate)
		s.confirmed = sent
	}
	s.pending = nil
	return err
}

// withTimeout returns the context of one request. It ends when its socket closes, or
// when limit has passed without the link being busy. On a link that stays busy, it ends
// when pings show that the request has arrived, and that no answer is on its way.
func (l *link) withTimeout(ctx context.Context, limit time.Duration) (context.Context, func()) {
	if l == nil {
		return context.WithTimeout(ctx, limit)
	}
	// Without a deadline, JetStream's client would add one of five seconds.
	ctx, cancel := context.WithTimeout(ctx, 24*time.Hour)
	var closed <-chan struct{}
	l.mu.Lock()
	if l.socket != nil && l.socket.open.Err() == nil {
		closed = l.socket.open.Done()
	}
	l.mu.Unlock()
	go func() {
		defer cancel()
		request := requestClock{began: time.Now(), limit: limit}
		for !l.overdue(&request, time.Now()) {
			select {
			case <-time.After(linkTick):
			case <-closed:
				return
			case <-ctx.Done():
				return
			}
		}
	}()
	return ctx, cancel
}

type requestClock struct {
	limit   time.Duration
	began   time.Time
	arrived time.Time // when a later ping was first seen to be answered
}

func (l *link) overdue(r *requestClock, now time.Time) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if now.Sub(r.began) >= r.limit && now.Sub(l.busyAt) >= r.limit {
		return true
	}
	if l.socket == nil {
		return false
	}
	confirmed := l.socket.confirmed.at
	if r.arrived.IsZero() && confirmed.After(r.began) {
		r.arrived = now
	}
	return !r.arrived.IsZero() && confirmed.Sub(r.arrived) >= r.limit
}

func (l *link) slow() bool {
	if l == nil {
		return false
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	return time.Since(l.slowAt) < slowLinkMemory
}

// transfer moves one chunk by calling move. On a slow link chunks take turns, or a
// worker's heartbeats would queue behind them until its leases expired.
func (l *link) transfer(ctx context.Context, move func() error) error {
	if l.slow() {
		select {
		case l.transfers <- struct{}{}:
			defer func() { <-l.transfers }()
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return move()
}
