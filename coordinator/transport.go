package coordinator

import (
	"crypto/tls"
	"fmt"
	"net"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"
)

// A peerLayer carries Raft over mutual TLS. It also finds peers by name in the
// settings, so that an address may change without a change to the log.
type peerLayer struct {
	net.Listener
	group *Group
}

func newTransport(group *Group, log hclog.Logger) (*raft.NetworkTransport, error) {
	listener, err := tls.Listen("tcp", group.Listen, group.TLS)
	if err != nil {
		return nil, fmt.Errorf("opening the Raft port: %w", err)
	}
	layer := peerLayer{listener, group}
	return raft.NewNetworkTransportWithConfig(&raft.NetworkTransportConfig{
		Stream: layer, ServerAddressProvider: layer, MaxPool: 3, Timeout: 3 * time.Second, Logger: log,
	}), nil
}

func (l peerLayer) Dial(address raft.ServerAddress, timeout time.Duration) (net.Conn, error) {
	return tls.DialWithDialer(&net.Dialer{Timeout: timeout}, "tcp", string(address), l.group.TLS)
}

func (l peerLayer) ServerAddr(id raft.ServerID) (raft.ServerAddress, error) {
	for _, peer := range l.group.Peers {
		if peer.Name == string(id) {
			return raft.ServerAddress(peer.Address), nil
		}
	}
	return "", fmt.Errorf("no coordinator is named %s", id)
}

func (l peerLayer) Addr() net.Addr {
	address, _ := l.ServerAddr(raft.ServerID(l.group.Self))
	return hostAddress(address)
}

type hostAddress string

func (a hostAddress) Network() string { return "tcp" }
func (a hostAddress) String() string  { return string(a) }
