// Package history keeps data folders from different lives of a cluster apart.
//
// A history is one Raft log and one store, from the moment that they begin. It begins
// only when every coordinator is present and at most one holds data. Each data folder
// has a random token, and a history is named after the tokens of its founders, so they
// all arrive at the same name without a leader. Coordinators of different histories
// refuse each other's connections.
package history

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
)

// An Origin is how a history got its name.
type Origin string

// The origins.
const (
	// Unnamed is a history that the first release began. It is named once all of its
	// coordinators have been upgraded.
	Unnamed   Origin = ""
	Upgraded  Origin = "upgraded"
	New       Origin = "new"
	Recovered Origin = "recovered" // from the log of one survivor
)

// A History identifies one life of a cluster.
type History struct {
	Origin   Origin   `json:"origin"`
	Founders []string `json:"founders"` // their tokens, sorted
}

// String returns the history's name.
func (h History) String() string {
	if h.Origin == Unnamed {
		return "unnamed"
	}
	return fmt.Sprintf("%s-%.8x", h.Origin, sha256.Sum256([]byte(strings.Join(h.Founders, " "))))
}

// PredatesNames reports whether coordinators of the first release, which know no
// histories, may belong to this one.
func (h History) PredatesNames() bool { return h.Origin == Unnamed || h.Origin == Upgraded }

// A Stage is how far a data folder has come into a history.
type Stage string

// The stages.
const (
	Blank    Stage = "blank"    // it holds no data
	Founding Stage = "founding" // it may make its log
	Joining  Stage = "joining"  // it may make its log once the leader has admitted it
	Member   Stage = "member"   // it holds a log
	// Survivor is a member that waits to begin a new history from its log. This stage
	// is never saved.
	Survivor Stage = "survivor"
)

// A Record is what a data folder knows of its place.
type Record struct {
	Token   string  `json:"token"` // empty for a coordinator of the first release
	Stage   Stage   `json:"stage"`
	History History `json:"history"` // zero at the stage Blank
}

// Labels returns texts of which two records share one if they are of one history.
// A folder of an unnamed history is known by its token to those that have named it.
func (r Record) Labels() []string {
	if r.Stage == Blank {
		return nil
	}
	labels := []string{r.History.String()}
	switch r.History.Origin {
	case Unnamed:
		return append(labels, r.Token)
	case Upgraded:
		return append(labels, r.History.Founders...)
	}
	return labels
}

// sharesHistory reports whether two folders that are not blank belong together.
func (r Record) sharesHistory(other Record) bool {
	if r.Token == "" || other.Token == "" {
		return r.History.PredatesNames() && other.History.PredatesNames()
	}
	theirs := other.Labels()
	return slices.ContainsFunc(r.Labels(), func(label string) bool {
		return slices.Contains(theirs, label)
	})
}

// votes reports whether the folder counts towards a majority in its history.
func (r Record) votes() bool { return r.Stage == Founding || r.Stage == Member || r.Stage == Survivor }
