package config

import (
	"fmt"
	"time"
)

// A Size is a number of bytes, written as in 512MiB or 20GB.
type Size int64

// A Node holds the settings of one process. None of them changes an ensemble.
type Node struct {
	Workers        int           `json:"workers" help:"run up to ~W~ chains at once (default all cores)"`
	Memory         Size          `json:"memory" help:"~SIZE~ of memory that chains may use (default 80% of the machine's)"`
	Programs       []string      `json:"programs" split:"no" help:"a statistic that this process may run: ~NAME=COMMAND~; repeatable"`
	ProgramTimeout time.Duration `json:"program-timeout" help:"~TIME~ that a program may take for one graph"`
	StoreLimit     Size          `json:"store-limit" help:"~SIZE~ of the store that holds samples until they are collected"`
	LogLevel       string        `json:"log-level" help:"~LEVEL~: debug, info, warn or error"`
	LogFormat      string        `json:"log-format" help:"~FORMAT~ of the log: text or json"`

	// These settings say how to connect to a cluster.
	Name     string   `json:"name" help:"this node's ~NAME~"`
	Servers  []string `json:"servers" help:"~URL~ of a NATS server; repeatable"`
	User     string   `json:"user"`
	Password string   `json:"password"`
	Creds    string   `json:"creds"`    // a NATS credentials file
	CA       string   `json:"ca"`       // PEM
	TLSName  string   `json:"tls-name"` // the name in a server's certificate; by default its host

	// These settings are for a coordinator.
	Coordinators    []string `json:"coordinators"` // HOST:PORT of each, in the order of their names
	Listen          string   `json:"listen" help:"~HOST~ on which to listen"`
	Data            string   `json:"data" help:"~DIR~ for the Raft log and the store"`
	Join            bool     `json:"join" help:"replace a lost coordinator: start empty, and copy from the others"`
	Recover         bool     `json:"recover" help:"keep this coordinator's studies after most are lost; all the others must run with empty folders"`
	Replicas        int      `json:"replicas"`    // of the store, on the user's own NATS
	PeerCA          string   `json:"peer-ca"`     // PEM; the coordinators' authority
	Certificate     string   `json:"certificate"` // PEM
	Key             string   `json:"key"`         // PEM
	WorkerPassword  string   `json:"worker-password"`
	ClientPassword  string   `json:"client-password"`
	MonitorPassword string   `json:"monitor-password"`
}

func defaultNode() Node { return Node{ProgramTimeout: 10 * time.Minute} }

func (n *Node) check() error {
	switch {
	case n.Workers < 0 || n.Workers > 1<<16:
		return fmt.Errorf("workers is %d: give a number of cores, or 0 for all", n.Workers)
	case n.StoreLimit != 0 && n.StoreLimit < 1<<20:
		return fmt.Errorf("store-limit is %d bytes: give at least 1MiB, with its unit",
			n.StoreLimit)
	case n.Replicas < 0 || n.Replicas > 5:
		return fmt.Errorf("replicas is %d: give 1 to 5", n.Replicas)
	case n.Memory != 0 && n.Memory < 32<<20:
		return fmt.Errorf("memory is %d bytes: give at least 32MiB, with its unit", n.Memory)
	}
	return nil
}
