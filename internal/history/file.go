package history

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/nullswarm/nullswarm/internal/durable"
)

const (
	fileName = "history.json"
	format   = 1
)

var (
	// ErrDamaged means that a folder's record is not as it was written.
	ErrDamaged = errors.New("is damaged")
	// ErrNoLog means that a folder has lost its log, and kept its record.
	ErrNoLog = errors.New("the Raft log is missing")
)

type file struct {
	Format int `json:"format"`
	Record
}

// Load returns the record of a locked data folder, and gives it one if it has none.
func Load(dir string, hasLog bool) (Record, error) {
	path := filepath.Join(dir, fileName)
	r, err := read(path)
	if errors.Is(err, fs.ErrNotExist) {
		r = Record{Token: rand.Text(), Stage: Blank}
	} else if err != nil {
		return Record{}, err
	}
	hadLog := r.Stage == Member || r.Stage == Survivor
	switch {
	case hadLog && !hasLog:
		return Record{}, fmt.Errorf("%w from %s", ErrNoLog, dir)
	case hadLog:
		return r, nil
	case hasLog: // Either the first release made it, or a kill came before the next Save.
		r.Stage = Member
	}
	return r, r.Save(dir)
}

// AsSurvivor returns a member's record, marked for a new recovery.
func (r Record) AsSurvivor() Record {
	r.Stage, r.Recovery = Survivor, rand.Text()
	return r
}

func read(path string) (Record, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return Record{}, err
	}
	var f file
	err = json.Unmarshal(data, &f)
	if err == nil && f.Format > format {
		return Record{}, fmt.Errorf("%s has format %d: use the release that wrote it",
			path, f.Format)
	}
	stages := []Stage{Blank, Founding, Joining, Member, Survivor}
	if err != nil || f.Token == "" || !slices.Contains(stages, f.Stage) {
		return Record{}, fmt.Errorf("%s %w", path, ErrDamaged)
	}
	return f.Record, nil
}

// Save writes the record into a locked data folder.
func (r Record) Save(dir string) error {
	data, err := json.MarshalIndent(file{format, r}, "", "  ")
	if err != nil {
		return err
	}
	return durable.Replace(filepath.Join(dir, fileName), durable.Parts(data, []byte("\n")))
}
