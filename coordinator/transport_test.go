package coordinator

import (
	"crypto/tls"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"
)

// Without a Network, a group listens on Listen and uses its TLS settings at both ends.
func TestAGroupWithoutANetworkUsesTLS(t *testing.T) {
	certified := httptest.NewTLSServer(http.NotFoundHandler())
	certified.Close()
	config := certified.Client().Transport.(*http.Transport).TLSClientConfig.Clone()
	config.Certificates = certified.TLS.Certificates
	group := &Group{Self: "a", Peers: []Peer{{Name: "a"}}, Listen: "127.0.0.1:0", TLS: config}
	layer, err := newStreamLayer(group)
	if err != nil {
		t.Fatal(err)
	}
	group.Peers[0].Address = layer.Network.Addr().String()
	transport := newTransport(layer, hclog.New(&hclog.LoggerOptions{Output: io.Discard}))
	defer transport.Close()
	go func() {
		call := <-transport.Consumer()
		call.Respond(&raft.RequestVoteResponse{Term: 7}, nil)
	}()
	var answer raft.RequestVoteResponse
	if err := transport.RequestVote("a", "", new(raft.RequestVoteRequest), &answer); err != nil {
		t.Fatal(err)
	}
	if answer.Term != 7 {
		t.Errorf("the answer has term %d", answer.Term)
	}
	conn, err := layer.Dial(raft.ServerAddress(group.Peers[0].Address), time.Minute)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	if _, encrypted := conn.(*tls.Conn); !encrypted {
		t.Errorf("the connection is a %T", conn)
	}
}
