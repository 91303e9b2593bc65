package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/results"
)

// repeatCommands returns commands that draw the same samples again, one for each set of datasets
// with the same settings. The command that the user typed is not enough, because it may have
// resumed a run, or taken settings from files and the environment.
func repeatCommands(m *results.Manifest) []string {
	type batch struct{ flags, files []string }
	var batches []batch
	byFlags := map[string][]int{} // indices into batches
	// A command takes a file only once, so a file that recurs with the same flags needs another.
	uses := map[[2]string]int{} // by flags and file
	samples := largestJobSamples(m)
	for _, d := range m.Datasets {
		flags := flagsOf(resolveUntilESS(d.Request, samples[d.Name]), m.Command)
		file := fileArgument(d.File)
		key := shellLine(flags)
		n := uses[[2]string{key, file}]
		uses[[2]string{key, file}]++
		if n == len(byFlags[key]) {
			byFlags[key] = append(byFlags[key], len(batches))
			batches = append(batches, batch{flags: flags})
		}
		b := &batches[byFlags[key][n]]
		b.files = append(b.files, file)
	}
	commands := make([]string, len(batches))
	for i, b := range batches {
		dir := "repeat"
		if len(batches) > 1 {
			dir = fmt.Sprint("repeat-", i+1)
		}
		words := slices.Concat([]string{"nullswarm", "run", "-o", dir}, b.flags, b.files)
		commands[i] = shellLine(words)
	}
	return commands
}

// fileArgument returns a file's name in a form that cannot be mistaken for a flag.
func fileArgument(file string) string {
	if strings.HasPrefix(file, "-") && file != "-" {
		return "./" + file
	}
	return file
}

// alwaysGiven are the settings whose defaults differ between runs or between releases.
var alwaysGiven = []string{"seed", "sampler-version"}

// flagsOf returns the flags for alwaysGiven and for the settings that differ from their defaults.
func flagsOf(r config.Request, typed []string) (flags []string) {
	r.Program = slices.Clone(r.Program)
	for i, name := range r.Program {
		r.Program[i] = programArgument(name, typed)
	}
	given, defaults := r.Values(), config.DefaultRequest().Values()
	for _, key := range config.RequestKeys() {
		switch {
		case slices.Equal(given[key], defaults[key]) && !slices.Contains(alwaysGiven, key):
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

// largestJobSamples returns the number of samples in each dataset's largest job. A run of that
// size begins with the samples of the dataset's smaller jobs.
func largestJobSamples(m *results.Manifest) map[string]int64 {
	most := map[string]int64{}
	for i := range m.Jobs {
		j := &m.Jobs[i]
		most[j.Dataset] = max(most[j.Dataset], j.Samples)
	}
	return most
}

// resolveUntilESS replaces --until-ess with the number of samples that it led to, because that
// number also depends on any --until-ess of earlier runs in the folder.
func resolveUntilESS(r config.Request, samples int64) config.Request {
	if r.UntilESS > 0 {
		r.Samples = max(r.Samples, samples)
		r.UntilESS, r.MaxSamples = 0, 0
	}
	return r
}

// programArgument returns the NAME=COMMAND argument of a program from the typed command line,
// because a request records only the name. It returns name if there is no such argument.
func programArgument(name string, typed []string) string {
	for i, word := range typed {
		entry, joined := strings.CutPrefix(word, "--program=")
		isProgram := joined || i > 0 && typed[i-1] == "--program"
		if isProgram && strings.HasPrefix(entry, name+"=") {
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
