package study

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/results"
)

// gather turns the command's arguments into one study. Network files given
// beside a study file take the place of its datasets.
func gather(args []string) (*config.Study, error) {
	study := new(config.Study)
	var files []config.Dataset
	for _, arg := range args {
		if !config.IsStudyFile(arg) {
			files = append(files, config.Dataset{File: arg})
			continue
		}
		if study.Values != nil {
			return nil, errors.New("two study files: give one, and list all the datasets in it")
		}
		var err error
		if study, err = config.ReadStudy(arg); err != nil {
			return nil, withNotices(err, study)
		}
	}
	if len(files) > 0 {
		study.Datasets = files
	}
	if len(study.Datasets) == 0 {
		return nil, errors.New("no network to randomise: give a file, or list some under `datasets:` in a study file")
	}
	return study, nil
}

// withNotices adds a study file's notices to an error, since a path that was
// decoded wrongly looks like a missing file. The study may be nil.
func withNotices(err error, study *config.Study) error {
	if study == nil || len(study.Notices) == 0 {
		return err
	}
	return fmt.Errorf("%w\n%s", err, strings.Join(study.Notices, "\n"))
}

// name names datasets after their files, with the folder where that tells two
// apart. A file keeps the name under which it was recorded.
func name(datasets []config.Dataset, recorded []results.Dataset) error {
	uses, taken, kept := map[string]int{}, map[string]bool{}, map[string]string{}
	for _, d := range datasets {
		uses[filepath.Base(d.File)]++
	}
	for _, d := range recorded {
		if d.Name == filepath.Base(d.File) {
			kept[d.File] = d.Name
		}
	}
	for i := range datasets {
		d := &datasets[i]
		switch base := filepath.Base(d.File); {
		case d.Name != "":
		case d.File == "-":
			d.Name = "stdin"
		case uses[base] == 1 || kept[d.File] != "":
			d.Name = base
		default:
			d.Name = filepath.ToSlash(filepath.Clean(d.File))
		}
		if d.Name = strings.ToValidUTF8(d.Name, "\uFFFD"); taken[d.Name] {
			return fmt.Errorf("two datasets are named %q: list the file once, or give each a `name:` in a study file", d.Name)
		}
		taken[d.Name] = true
	}
	return nil
}
