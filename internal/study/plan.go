// Package study turns what a user asked for into jobs. It checks every input,
// and that the request agrees with what its folder holds, before anything is written.
package study

import (
	"crypto/rand"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/infer"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/internal/target"
)

// An Order is a run command.
type Order struct {
	Args    []string // network files, and at most one study file
	Values  config.Values
	SkipBad bool
}

// A Plan is a manifest, and the inputs that its folder needs.
type Plan struct {
	Manifest *results.Manifest
	Inputs   [][]byte
	// Programs are the NAME=COMMAND entries that were given. The manifest keeps
	// names alone, so that a folder never chooses a command.
	Programs []string
}

// Make plans an order for a folder. Settings that the order leaves out take the
// values that the folder has recorded. All errors are the user's to mend.
func Make(order Order, folder *results.Folder) (*Plan, error) {
	recorded := folder.Manifest
	if len(order.Args) == 0 && recorded != nil {
		return carryOn(order.Values, folder)
	}
	base := recorded
	if base == nil {
		base = newManifest()
	}
	study, err := gather(order.Args)
	if err == nil {
		err = name(study.Datasets, base.Datasets)
	}
	if err != nil {
		return nil, err
	}
	plan := &Plan{Manifest: &results.Manifest{Study: base.Study}}
	common := order.Values.Over(study.Values)
	if plan.Manifest.Request, err = plan.request(common, base.Request, recorded == nil); err != nil {
		return nil, err
	}
	requests := make([]config.Request, len(study.Datasets))
	for i, d := range study.Datasets {
		inherited := plan.Manifest.Request
		if old := base.Dataset(d.Name); old != nil {
			inherited = old.Request
		}
		if requests[i], err = plan.request(d.Values.Over(common), inherited, recorded == nil); err != nil {
			return nil, fmt.Errorf("%s: %w", d.File, err)
		}
	}
	if err := plan.load(study.Datasets, requests, order.SkipBad); err != nil {
		return nil, withNotices(err, study)
	}
	first := &plan.Manifest.Datasets[0] // a manifest has no notices of its own
	first.Notices = slices.Concat(study.Notices, first.Notices)
	if recorded != nil {
		err = reconcile(plan.Manifest, folder)
	}
	return plan, err
}

func newManifest() *results.Manifest {
	var random [16]byte
	_, _ = rand.Read(random[:]) // it never fails
	m := &results.Manifest{Study: hex.EncodeToString(random[:8]), Request: config.DefaultRequest()}
	m.Request.Seed = binary.LittleEndian.Uint64(random[8:]) >> 11 // JSON readers keep 53 bits
	return m
}

var programName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]{0,63}$`)

// request resolves settings, and takes the commands out of them.
func (p *Plan) request(values config.Values, base config.Request, fresh bool) (config.Request, error) {
	r, err := values.Request(base)
	if err != nil {
		return r, err
	}
	if fresh && r.UntilESS > 0 && values["samples"] == nil {
		r.Samples = max(r.UntilESS, infer.MinESSLength*int64(r.Chains))
	}
	for _, text := range r.Target {
		if _, err := target.Parse(text); err != nil {
			return r, err
		}
	}
	r.Program = slices.Clone(r.Program)
	for i, entry := range r.Program {
		name, _, hasCommand := strings.Cut(entry, "=")
		if !programName.MatchString(name) {
			return r, fmt.Errorf("program %q needs a name of letters and digits, as in --program mine='python3 mine.py'", entry)
		}
		if r.Program[i] = name; hasCommand && !slices.Contains(p.Programs, entry) {
			p.Programs = append(p.Programs, entry)
		}
	}
	return r, nil
}

// load reads the datasets and makes their jobs.
func (p *Plan) load(datasets []config.Dataset, requests []config.Request, skipBad bool) error {
	type outcome struct {
		dataset *dataset
		jobs    []results.Job
		err     error
	}
	outcomes := make([]outcome, len(datasets))
	sources := &densities{known: map[densitySource]*sourced{}}
	var readers errgroup.Group
	readers.SetLimit(min(runtime.GOMAXPROCS(0), 4))
	for i, d := range datasets {
		readers.Go(func() error {
			o := &outcomes[i]
			if o.dataset, o.err = loadDataset(d, requests[i]); o.err == nil {
				if o.jobs, o.err = o.dataset.jobs(sources); o.err != nil {
					o.err = fmt.Errorf("%s: %w", d.File, o.err)
				}
				o.dataset.read, o.dataset.network = nil, nil
			}
			return nil
		})
	}
	_ = readers.Wait() // errors are in the outcomes

	m, taken := p.Manifest, map[string]bool{}
	for _, o := range outcomes {
		if o.err != nil {
			m.Skipped = append(m.Skipped, o.err.Error())
			continue
		}
		m.Datasets, p.Inputs = append(m.Datasets, o.dataset.Dataset), append(p.Inputs, o.dataset.blobs...)
		for _, job := range o.jobs {
			for taken[job.Hash()] {
				job.Copy++
			}
			job.ID, taken[job.Hash()] = job.Hash(), true
			if _, err := job.Spec(m.Study); err != nil {
				return fmt.Errorf("%s: %w", o.dataset.File, err)
			}
			m.Jobs = append(m.Jobs, job)
		}
	}
	switch bad := strings.Join(m.Skipped, "\n  "); {
	case len(m.Skipped) == 0 || skipBad && len(m.Jobs) > 0:
		return nil
	case len(datasets) == 1:
		return errors.New(bad)
	default:
		return fmt.Errorf("%d of %d datasets cannot be used. Mend them, or add --skip-bad to run the others.\n  %s", len(m.Skipped), len(datasets), bad)
	}
}
