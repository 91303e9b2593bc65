package study

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/results"
)

const refusal = "the folder holds a different request, and was left as it is"

// adjustable settings change how far a job goes or how it is summarised, and not its samples.
var adjustable = []string{"samples", "until-ess", "max-samples", "family"}

// reconcile checks that a new manifest only adds to the recorded one: more
// samples, or more jobs. Jobs that go on keep the tables that they began with.
func reconcile(m, recorded *results.Manifest) error {
	byID := map[string]*results.Job{}
	for i := range m.Jobs {
		byID[m.Jobs[i].ID] = &m.Jobs[i]
	}
	for _, old := range recorded.Jobs {
		job, was := byID[old.ID], recorded.Dataset(old.Dataset)
		if job == nil {
			return fmt.Errorf("%s: %s. Repeat the first command to resume it, or choose another folder", refusal, contrast(m, was, &old))
		}
		if err := checkSamples(m.Dataset(job.Dataset).Request.Samples, was.Request.Samples); err != nil {
			return err
		}
		job.Samples, job.Table = max(job.Samples, old.Samples), old.Table
	}
	return nil
}

func checkSamples(asked, recorded int64) error {
	if asked < recorded {
		return fmt.Errorf("%s: it is for %d samples, not %d. `nullswarm export --to %d` gives the first of them", refusal, recorded, asked, asked-1)
	}
	return nil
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
	settings := func(r config.Request) (texts map[string]json.RawMessage) {
		data, _ := json.Marshal(r) // plain fields, which always encode and decode
		_ = json.Unmarshal(data, &texts)
		return texts
	}
	show := func(text json.RawMessage) string {
		return cmp.Or(strings.NewReplacer(`"`, "", "[", "", "]", "", "null", "").Replace(string(text)), "left out")
	}
	before, after := settings(was), settings(now)
	for _, key := range config.RequestKeys() {
		if a, b := show(before[key]), show(after[key]); a != b && !slices.Contains(adjustable, key) {
			changes = append(changes, fmt.Sprintf("--%s %s, not %s", key, a, b))
		}
	}
	return changes
}

// carryOn plans a run that names no network: the recorded jobs, perhaps longer.
func carryOn(values config.Values, recorded *results.Manifest) (*Plan, error) {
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
			return nil, fmt.Errorf("%s: it has %s. To add jobs to it, name the networks too", refusal, strings.Join(changes, "; "))
		}
		if err := checkSamples(r.Samples, d.Request.Samples); err != nil {
			return nil, err
		}
		d.Request = r
	}
	for i := range m.Jobs {
		job := &m.Jobs[i]
		held := job.Samples
		if err := setLength(job, &m.Dataset(job.Dataset).Request); err != nil {
			return nil, err
		}
		job.Samples = max(job.Samples, held)
	}
	return plan, nil
}
