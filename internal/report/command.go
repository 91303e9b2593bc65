package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/results"
)

// repeatCommands returns commands that draw the same samples anew: one for each
// set of datasets with the same settings. The typed command will not do, as it
// may have resumed a run, or taken settings from files and the environment.
func repeatCommands(m *results.Manifest) []string {
	type batch struct{ flags, files []string }
	var batches []batch
	alike := map[string][]int{}  // batches, by their flags
	named := map[[2]string]int{} // how often a file came with some flags; a command takes it once
	samples := mostSamples(m)
	for _, d := range m.Datasets {
		flags, file := flagsOf(settled(d.Request, samples[d.Name]), m.Command), operand(d.File)
		key := shellLine(flags)
		turn := named[[2]string{key, file}]
		named[[2]string{key, file}]++
		if turn == len(alike[key]) {
			alike[key], batches = append(alike[key], len(batches)), append(batches, batch{flags: flags})
		}
		b := &batches[alike[key][turn]]
		b.files = append(b.files, file)
	}
	commands := make([]string, len(batches))
	for i, b := range batches {
		dir := "repeat"
		if len(batches) > 1 {
			dir = fmt.Sprint("repeat-", i+1)
		}
		commands[i] = shellLine(slices.Concat([]string{"nullswarm", "run", "-o", dir}, b.flags, b.files))
	}
	return commands
}

// operand keeps a file's name from being taken for a flag.
func operand(file string) string {
	if strings.HasPrefix(file, "-") && file != "-" {
		return "./" + file
	}
	return file
}

// flagsOf returns the seed, and the settings that differ from their defaults.
func flagsOf(r config.Request, typed []string) (flags []string) {
	r.Program = slices.Clone(r.Program)
	for i, name := range r.Program {
		r.Program[i] = programOf(name, typed)
	}
	given, defaults := r.Values(), config.DefaultRequest().Values()
	for _, key := range config.RequestKeys() {
		switch {
		case slices.Equal(given[key], defaults[key]) && key != "seed":
		case slices.Equal(defaults[key], []string{"false"}):
			flags = append(flags, "--"+key)
		default:
			for _, text := range given[key] {
				flags = append(flags, "--"+key, text)
			}
		}
	}
	return flags
}

// mostSamples returns the size of each dataset's largest job. The samples of its
// other jobs are the first of a run of that size.
func mostSamples(m *results.Manifest) map[string]int64 {
	most := map[string]int64{}
	for i := range m.Jobs {
		j := &m.Jobs[i]
		most[j.Dataset] = max(most[j.Dataset], j.Samples)
	}
	return most
}

// settled replaces --until-ess by the samples that it came to, as those also
// depend on any goals that were given before.
func settled(r config.Request, samples int64) config.Request {
	if r.UntilESS > 0 {
		r.Samples, r.UntilESS, r.MaxSamples = max(r.Samples, samples), 0, 0
	}
	return r
}

// programOf finds a program's command, which a request does not record, among the typed words.
func programOf(name string, typed []string) string {
	for i, word := range typed {
		entry, joined := strings.CutPrefix(word, "--program=")
		if (joined || i > 0 && typed[i-1] == "--program") && strings.HasPrefix(entry, name+"=") {
			return entry
		}
	}
	return name
}

// shellLine quotes words for a POSIX shell.
func shellLine(words []string) string {
	const safe = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./:,+@"
	quoted := slices.Clone(words)
	for i, word := range words {
		if word == "" || strings.Trim(word, safe) != "" {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
