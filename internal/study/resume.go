package study

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/results"
)

const refusal = "the folder holds a different request, and was left as it is"

// adjustable settings change how far a job goes or how it is summarised, and not its samples.
var adjustable = []string{"samples", "until-ess", "max-samples", "family"}

// reconcile checks that a new manifest keeps all that the folder holds. Jobs that
// go on keep their numbers, and the tables that they began with.
func reconcile(m *results.Manifest, folder *results.Folder) error {
	recorded := folder.Manifest
	place := map[string]int{}
	for i, job := range recorded.Jobs {
		place[job.ID] = i - len(recorded.Jobs) // before the new ones, which have 0
	}
	slices.SortStableFunc(m.Jobs, func(a, b results.Job) int { return cmp.Compare(place[a.ID], place[b.ID]) })
	for i, old := range recorded.Jobs {
		was := recorded.Dataset(old.Dataset)
		if i >= len(m.Jobs) || m.Jobs[i].ID != old.ID { // the first that is missing
			return fmt.Errorf("%s: %s. Repeat the first command to resume it, or choose another folder", refusal, contrast(m, was, &old))
		}
		job := &m.Jobs[i]
		job.Table = old.Table
		if err := keepSamples(folder, job, &old, m.Dataset(job.Dataset).Request.Samples < was.Request.Samples); err != nil {
			return err
		}
	}
	return nil
}

// keepSamples lets a job be lowered only as far as drops nothing that it holds.
func keepSamples(folder *results.Folder, job, old *results.Job, lowered bool) error {
	if !lowered {
		job.Samples = max(job.Samples, old.Samples) // --until-ess may have raised it
		return nil
	}
	e, err := folder.Ensemble(job)
	for c := 0; err == nil && c < job.Chains; c++ {
		if e.Counts[c] > job.Quota(c) {
			err = fmt.Errorf("%s: it is for %d samples, and holds some beyond the first %d. Export those with --to %d, or remove %s to start the job anew",
				refusal, old.Samples, job.Samples, job.Samples-1, e.Dir())
		}
	}
	return err
}

// contrast says why a recorded job is not among the new ones.
func contrast(m *results.Manifest, was *results.Dataset, job *results.Job) string {
	now := m.Dataset(was.Name)
	if now == nil {
		return fmt.Sprintf("it has the dataset %s, which this command lacks", was.Name)
	}
	if changes := differences(was.Request, now.Request); len(changes) > 0 {
		return "it has " + strings.Join(changes, "; ")
	}
	if now.Network != was.Network {
		return fmt.Sprintf("the network in %s has changed", now.File)
	}
	return fmt.Sprintf("its job %s has another target file, or comes from a release with another kernel", job.Title())
}

func differences(was, now config.Request) (changes []string) {
	before, after := was.Values(), now.Values()
	defaults := map[string]string{"target": "uniform", "kernel": "its default"}
	for _, key := range config.RequestKeys() {
		a, b := cmp.Or(strings.Join(before[key], ","), defaults[key], "left out"), cmp.Or(strings.Join(after[key], ","), defaults[key], "left out")
		if a == b || slices.Contains(adjustable, key) {
			continue
		}
		change := fmt.Sprintf("--%s %s, not %s", key, a, b)
		if defaults[key] != "" {
			change += fmt.Sprintf(" (to add a %s, name the networks and give the old one too)", key)
		}
		changes = append(changes, change)
	}
	return changes
}

// carryOn plans a run that names no network: the recorded jobs, perhaps longer.
func carryOn(values config.Values, folder *results.Folder) (*Plan, error) {
	recorded := folder.Manifest
	m := *recorded
	m.Datasets, m.Jobs = slices.Clone(m.Datasets), slices.Clone(m.Jobs)
	plan := &Plan{Manifest: &m}
	var err error
	if m.Request, err = plan.request(values, m.Request, false); err != nil {
		return nil, err
	}
	for i := range m.Datasets {
		d := &m.Datasets[i]
		r, err := plan.request(values, d.Request, false)
		if err != nil {
			return nil, err
		}
		if changes := differences(d.Request, r); len(changes) > 0 {
			return nil, fmt.Errorf("%s: it has %s. Leave that out, or choose another folder", refusal, strings.Join(changes, "; "))
		}
		d.Request = r
	}
	for i := range m.Jobs {
		if err := setLength(&m.Jobs[i], &m.Dataset(m.Jobs[i].Dataset).Request); err != nil {
			return nil, err
		}
	}
	return plan, reconcile(&m, folder)
}
