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
	for _, d := range m.Datasets {
		flags := flagsOf(settled(m, &d), m.Command)
		i := slices.IndexFunc(batches, func(b batch) bool { return slices.Equal(b.flags, flags) && !slices.Contains(b.files, operand(d.File)) })
		if i < 0 {
			i, batches = len(batches), append(batches, batch{flags: flags})
		}
		batches[i].files = append(batches[i].files, operand(d.File))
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

// settled returns a dataset's request with --until-ess replaced by the samples that
// it came to, as those also depend on any goals that were given before. Jobs that
// came to different numbers get the largest, of which theirs are the first.
func settled(m *results.Manifest, d *results.Dataset) config.Request {
	r := d.Request
	for i := 0; i < len(m.Jobs) && d.Request.UntilESS > 0; i++ {
		if m.Jobs[i].Dataset == d.Name {
			r.Samples, r.UntilESS, r.MaxSamples = max(r.Samples, m.Jobs[i].Samples), 0, 0
		}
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
