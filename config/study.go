package config

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/nullswarm/nullswarm/internal/netfile"
)

// A Study is a list of datasets, and settings for them all.
type Study struct {
	Values   Values
	Datasets []Dataset
	Notices  []string // what was guessed in reading the file, which they name
}

// A Dataset is a network file, and settings that override the study's.
type Dataset struct {
	File   string
	Name   string // empty to name it after the file
	Values Values
}

// IsStudyFile reports whether path is named like a study file.
func IsStudyFile(path string) bool {
	return slices.Contains([]string{".yaml", ".yml"}, strings.ToLower(filepath.Ext(path)))
}

// ReadStudy reads a study file and expands its globs. Paths in it are taken
// from its folder. It does not use viper, which would change the case of names.
// With an error about its content comes as much of the study as could be read.
func ReadStudy(path string) (*Study, error) {
	text, notices, err := netfile.ReadText(path)
	if err != nil {
		return nil, err
	}
	document, err := yamlDocument(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(document.Content) == 0 {
		return nil, fmt.Errorf("%s is empty: list network files under `datasets:`", path)
	}
	r := studyReader{path: path}
	study := new(Study)
	for _, notice := range notices {
		study.Notices = append(study.Notices, "In "+path+": "+notice)
	}
	var extra map[string]*yaml.Node
	study.Values, extra = r.mapping(document.Content[0], "datasets")
	for _, item := range items(extra["datasets"]) {
		study.Datasets = append(study.Datasets, r.datasets(item)...)
	}
	return study, errors.Join(r.errs...)
}

// A studyReader gathers all that is wrong with a file.
type studyReader struct {
	path string
	errs []error
}

func (r *studyReader) fault(at *yaml.Node, err error) {
	r.errs = append(r.errs, fmt.Errorf("%s:%d: %w", r.path, at.Line, err))
}

func resolved(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

// items lets a lone value stand for a list of one.
func items(node *yaml.Node) []*yaml.Node {
	if node == nil {
		return nil
	}
	if node = resolved(node); node.Kind == yaml.SequenceNode {
		return node.Content
	}
	return []*yaml.Node{node}
}

func (r *studyReader) text(node *yaml.Node) string {
	if node = resolved(node); node.Kind != yaml.ScalarNode || node.Tag == "!!null" {
		r.fault(node, errNotPlain)
	}
	return node.Value
}

// mapping returns the settings in a node, and the nodes of the other keys allowed.
func (r *studyReader) mapping(node *yaml.Node, others ...string) (Values, map[string]*yaml.Node) {
	values, extra := Values{}, map[string]*yaml.Node{}
	if node.Kind != yaml.MappingNode {
		r.fault(node, errors.New("settings belong here, one `key: value` a line"))
		return values, extra
	}
	plurals := map[string]string{"kernels": "kernel", "targets": "target", "programs": "program", "statistics": "stats"}
	for pair := range slices.Chunk(node.Content, 2) {
		key := canonicalKey(pair[0].Value)
		if singular, ok := plurals[key]; ok {
			key = singular
		}
		switch _, seen := values[key]; {
		case seen || extra[key] != nil:
			r.fault(pair[0], fmt.Errorf("%s is given twice: remove one", key))
		case slices.Contains(others, key):
			extra[key] = pair[1]
		case !slices.Contains(RequestKeys(), key):
			r.fault(pair[0], unknownKey(key, append(others, RequestKeys()...)))
		default:
			faults := len(r.errs)
			for _, item := range items(pair[1]) {
				values[key] = append(values[key], r.text(item))
			}
			if _, err := (Values{key: values[key]}).Request(DefaultRequest()); err != nil && len(r.errs) == faults {
				r.fault(pair[0], err)
			}
		}
	}
	values.anchor(filepath.Dir(r.path))
	return values, extra
}

func (r *studyReader) datasets(node *yaml.Node) (datasets []Dataset) {
	var d Dataset
	if node = resolved(node); node.Kind == yaml.MappingNode {
		var extra map[string]*yaml.Node
		if d.Values, extra = r.mapping(node, "file", "name"); extra["file"] == nil {
			r.fault(node, errors.New("a dataset needs a `file:`"))
			return nil
		}
		if node = extra["file"]; extra["name"] != nil {
			d.Name = r.text(extra["name"])
		}
	}
	files, err := expand(filepath.Dir(r.path), r.text(node))
	if err == nil && len(files) > 1 && d.Name != "" {
		err = fmt.Errorf("%d files cannot share the name %q: list them one by one, or leave it out", len(files), d.Name)
	}
	if err != nil {
		r.fault(node, err)
	}
	for _, d.File = range files {
		datasets = append(datasets, d)
	}
	return datasets
}

// expand returns the files that a pattern matches in dir. A file of that very
// name wins, and nothing in dir's own name is a pattern.
func expand(dir, pattern string) ([]string, error) {
	literal := anchored(dir, pattern)
	if _, err := os.Stat(literal); err == nil || !strings.ContainsAny(pattern, "*?[") {
		return []string{literal}, nil
	}
	escaped := strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]").Replace(dir)
	files, err := glob(anchored(escaped, pattern))
	if err != nil {
		return nil, fmt.Errorf("cannot list the files that match %q (%w): correct the pattern "+
			"or the folder's permissions, or list the files one by one", pattern, err)
	}
	files = slices.DeleteFunc(files, func(file string) bool {
		info, err := os.Stat(file) // a file that fails here is kept, and reported when it is read
		return err == nil && info.IsDir() || strings.HasPrefix(filepath.Base(file), ".") || IsStudyFile(file)
	})
	if len(files) == 0 {
		return nil, fmt.Errorf("no file matches %q: paths start at the study file's folder", pattern)
	}
	return files, nil
}

// glob is filepath.Glob, except that it fails on a folder that it may not search. Hidden
// folders and lost+found are passed over, as they hold no one's datasets.
func glob(pattern string) ([]string, error) {
	parent, last := filepath.Dir(pattern), filepath.Base(pattern)
	folders := []string{parent}
	if strings.ContainsAny(parent, "*?[") && parent != pattern {
		var err error
		folders, err = glob(parent)
		if err != nil {
			return nil, err
		}
	}
	for _, folder := range folders {
		name := filepath.Base(folder)
		if name == "lost+found" || name[0] == '.' && strings.Trim(name, ".") != "" {
			continue
		}
		_, err := os.Lstat(filepath.Join(folder, last))
		if strings.ContainsAny(last, "*?[") {
			_, err = os.ReadDir(folder)
		}
		if errors.Is(err, fs.ErrPermission) {
			return nil, err
		}
	}
	return filepath.Glob(pattern)
}
