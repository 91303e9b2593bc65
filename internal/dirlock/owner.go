package dirlock

import (
	"fmt"
	"os"
)

// An owner is the content of a claim. What cannot be found out is left empty.
type owner struct {
	Host     string `json:"host"`
	PID      int    `json:"pid"`
	Started  string `json:"started"`   // tells the process from a later one with its PID
	Kernel   string `json:"kernel"`    // the same for all containers of a running machine
	PIDSpace string `json:"pid_space"` // the same for processes that see each other's PIDs
	File     string `json:"file"`      // tells the lock file from a copy of it
	Flock    bool   `json:"flock"`     // whether the process holds the flock too
	Renewals int64  `json:"renewals"`
}

// A state is what is known of the owner of a claim.
type state int

const (
	unknown state = iota
	running
	ended
)

func newOwner(lockPath string, hasFlock bool) owner {
	host, _ := os.Hostname() // without it, other processes only wait longer
	self := owner{Host: host, PID: os.Getpid(), Flock: hasFlock}
	self.identify(lockPath)
	return self
}

func (o owner) String() string {
	if o.PID == 0 {
		return "another process"
	}
	return fmt.Sprintf("process %d on %q", o.PID, o.Host)
}

// stateSeenBy tells what the process self can know of o without waiting. A flock proves
// nothing about another machine, because some mounts keep their flocks to one machine.
func (o owner) stateSeenBy(self owner) state {
	if o.Kernel == "" || o.Kernel != self.Kernel {
		return unknown
	}
	sameFile := o.File == self.File
	if sameFile && o.Flock && self.Flock {
		return ended
	}
	samePIDs := o.PIDSpace != "" && o.PIDSpace == self.PIDSpace && o.Host == self.Host
	if !samePIDs || o.PID <= 0 {
		return unknown
	}
	s := o.processState()
	if s == running && !sameFile {
		return unknown // the folder may be a copy of the one that the process is using
	}
	return s
}
