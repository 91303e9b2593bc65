package bus

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/nullswarm/nullswarm/protocol"
)

const (
	streamName = "NULLSWARM"
	// standaloneOpenTimeout is generous, because a server in this process is sure to
	// answer, however slow its disk is.
	standaloneOpenTimeout = 2 * time.Minute
)

var (
	// ErrNoStore means that the store has not been made, or is gone.
	ErrNoStore error = jetstream.ErrStreamNotFound
	// ErrStoreRefused means that NATS has refused to hold the store, and will do so again
	// until its servers or their settings change.
	ErrStoreRefused = errors.New("NATS cannot hold the store")
)

// JetStream's error codes.
var (
	// A stream, an account or a server is out of room.
	fullCodes = []jetstream.ErrorCode{10077, 10002, 10023, 10047, 10113}
	// The cluster or the stream has no leader at present.
	leaderlessCodes = []jetstream.ErrorCode{10004, 10008, 10009, 10118}
	// JetStream is off for the server, or for the account.
	disabledCodes = []jetstream.ErrorCode{10076, 10039}
)

const (
	noPeersCode    jetstream.ErrorCode = 10005 // too few servers are up and have room
	standaloneCode jetstream.ErrorCode = 10074 // replicas were asked of one server
)

func hasCode(err error, codes ...jetstream.ErrorCode) bool {
	var api *jetstream.APIError
	return errors.As(err, &api) && slices.Contains(codes, api.ErrorCode)
}

// OpenStore makes one attempt to make the store, or to bring its settings up to date.
// If NATS refuses new settings, that is logged and the store keeps its old ones, so that
// what it holds can still be collected.
func (c *Conn) OpenStore(ctx context.Context, replicas int, limit int64) error {
	config := jetstream.StreamConfig{
		Name:              streamName,
		Subjects:          []string{protocol.BlobPrefix + ">"},
		Storage:           jetstream.FileStorage,
		Replicas:          replicas,
		MaxBytes:          limit,
		Discard:           jetstream.DiscardNew,
		MaxMsgsPerSubject: 1, // a chunk written again replaces itself
		AllowDirect:       true,
	}
	if c.standalone {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, standaloneOpenTimeout)
		defer cancel()
	}
	stream, err := c.js.Stream(ctx, streamName)
	switch {
	case errors.Is(err, ErrNoStore):
		_, err = c.js.CreateStream(ctx, config)
	case err == nil:
		// Lowering the limit below what is stored would drop the oldest blobs.
		info := stream.CachedInfo()
		if limit < info.Config.MaxBytes && int64(info.State.Bytes) > limit/2 {
			config.MaxBytes = info.Config.MaxBytes
		}
		if config.MaxBytes != info.Config.MaxBytes || replicas != info.Config.Replicas {
			_, err = c.js.UpdateStream(ctx, config)
		}
	}
	err = c.describeOpenError(err, replicas, limit)
	if stream != nil && errors.Is(err, ErrStoreRefused) {
		c.log.Error("the store keeps its earlier limit and replicas", "error", err)
		return nil
	}
	return err
}

func (c *Conn) describeOpenError(err error, replicas int, limit int64) error {
	room := humanize.IBytes(uint64(limit))
	switch {
	case hasCode(err, noPeersCode, standaloneCode):
		return fmt.Errorf("%w: it takes %s with JetStream and %s of room on each (%w); "+
			"start or enlarge them, or lower the coordinators' replicas or store-limit",
			ErrStoreRefused, english.Plural(replicas, "server", ""), room, err)
	case hasCode(err, fullCodes...):
		return fmt.Errorf("%w: it has no room for %s (%w); "+
			"raise its max_file_store or the account's limit, "+
			"or lower the coordinators' store-limit",
			ErrStoreRefused, room, err)
	}
	return c.describeStoreError(err)
}

// CheckStore reports why the store cannot be used at present, or nil.
func (c *Conn) CheckStore(ctx context.Context) error {
	stream, err := c.js.Stream(ctx, streamName)
	if errors.Is(err, ErrNoStore) {
		return errors.New("the store has not been made; the leader's health and log say why")
	}
	if err != nil {
		return c.describeStoreError(err)
	}
	info := stream.CachedInfo()
	if info.Config.Replicas > 1 && info.Cluster != nil && info.Cluster.Leader == "" {
		return errNoStoreLeader
	}
	return nil
}

var errNoStoreLeader = errors.New("the store has no leader; most of its servers must be running")

func (c *Conn) describeStoreError(err error) error {
	if err == nil {
		return nil
	}
	if unreachable := c.Unreachable(); unreachable != nil {
		return unreachable
	}
	switch denied := c.permanentError(); {
	case denied != nil:
		return fmt.Errorf("%w: %w", ErrStoreRefused, denied)
	case errors.Is(err, nats.ErrNoResponders), hasCode(err, disabledCodes...):
		return fmt.Errorf("%w: JetStream is off; turn it on for the server and for the account",
			ErrStoreRefused)
	case errors.Is(err, context.DeadlineExceeded), hasCode(err, leaderlessCodes...):
		return errNoStoreLeader
	case errors.As(err, new(*jetstream.APIError)):
		return fmt.Errorf("%w: %w", ErrStoreRefused, err)
	}
	return fmt.Errorf("opening the store: %w", err)
}

// DeleteStore removes the store with all that it holds.
func (c *Conn) DeleteStore(ctx context.Context) error { return c.js.DeleteStream(ctx, streamName) }

// An apiReply is the part that all the replies of JetStream's API have in common.
type apiReply struct{ Error *jetstream.APIError }

func (r *apiReply) err() error {
	if r.Error == nil {
		return nil
	}
	return r.Error
}

// askJetStream makes one request of JetStream's API, and decodes its JSON into answer.
func (c *Conn) askJetStream(
	ctx context.Context, subject string, question any, answer interface{ err() error },
) error {
	data, err := json.Marshal(question)
	if err != nil {
		return err
	}
	message, err := c.nats.RequestWithContext(ctx, subject, data)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(message.Data, answer); err != nil {
		return err
	}
	return answer.err()
}
