package config

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
	"github.com/spf13/viper"

	"github.com/nullswarm/nullswarm/internal/netfile"
)

const envPrefix = "NULLSWARM_"

// AddFlags defines a flag for each of the given keys.
func AddFlags(flags *pflag.FlagSet, keys ...string) {
	for _, defaults := range []reflect.Value{reflect.ValueOf(DefaultRequest()), reflect.ValueOf(defaultNode())} {
		for _, s := range settingsOf(defaults.Type()) {
			if !slices.Contains(keys, s.key) {
				continue
			}
			// In a usage text, back quotes mark the name of the value.
			usage, value := strings.ReplaceAll(s.field.Tag.Get("help"), "~", "`"), defaults.FieldByIndex(s.field.Index)
			if !value.IsZero() {
				usage += fmt.Sprintf(" (default %v)", value)
			}
			switch value.Kind() {
			case reflect.Bool:
				flags.Bool(s.key, false, usage)
			case reflect.Slice:
				flags.StringArray(s.key, nil, usage)
			default:
				flags.String(s.key, "", usage)
			}
		}
	}
}

// Load returns the settings given in flags, in the environment, and in a YAML,
// TOML or JSON file unless file is empty. An unknown key is an error. Paths in
// the file are taken from its folder.
func Load(flags *pflag.FlagSet, file string) (Values, error) {
	keys := append(RequestKeys(), keysOf[Node]()...)
	v := viper.New()
	if file != "" {
		fromFile, err := readSettings(file, keys)
		if err != nil {
			return nil, err
		}
		for key, texts := range fromFile {
			v.SetDefault(key, texts)
		}
	}
	for _, entry := range os.Environ() {
		name, _, _ := strings.Cut(entry, "=")
		if key, ok := strings.CutPrefix(name, envPrefix); ok && key != "CONFIG" {
			if key = canonicalKey(key); !slices.Contains(keys, key) {
				return nil, fmt.Errorf("variable %s: %w", name, unknownKey(key, keys))
			}
			v.MustBindEnv(key, name)
		}
	}
	values := Values{}
	for _, key := range keys {
		if flag := flags.Lookup(key); flag != nil && flag.Changed {
			if err := v.BindPFlag(key, flag); err != nil {
				return nil, err
			}
		}
		if v.IsSet(key) {
			values[key], _ = textsOf(v.Get(key))
		}
	}
	return values, nil
}

func readSettings(file string, keys []string) (Values, error) {
	text, _, err := netfile.ReadText(file)
	if err != nil {
		return nil, err
	}
	v := viper.New()
	v.SetConfigType(cmp.Or(map[string]string{".toml": "toml", ".json": "json"}[strings.ToLower(filepath.Ext(file))], "yaml"))
	if err := v.ReadConfig(bytes.NewReader(text)); err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	values := Values{}
	for _, written := range slices.Sorted(slices.Values(v.AllKeys())) {
		key := canonicalKey(written)
		if key == "datasets" {
			return nil, fmt.Errorf("%s is a study file: give it in place of a network, and not to --config", file)
		}
		if !slices.Contains(keys, key) {
			return nil, fmt.Errorf("%s: %w", file, unknownKey(key, keys))
		}
		if values[key], err = textsOf(v.Get(written)); err != nil {
			return nil, fmt.Errorf("%s: %s: %w", file, key, err)
		}
	}
	values.anchor(filepath.Dir(file))
	return values, nil
}

// anchor makes the paths among v relative to dir.
func (v Values) anchor(dir string) {
	for _, key := range []string{"target-from", "data", "creds"} {
		for i, path := range v[key] {
			v[key][i] = anchored(dir, path)
		}
	}
}

func anchored(dir, path string) string {
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}

// textsOf undoes viper's guess at a type.
func textsOf(value any) (texts []string, err error) {
	switch value := value.(type) {
	case nil:
		return nil, errors.New("no value: give one, or remove the key")
	case []string:
		return value, nil
	case []any:
		for _, item := range value {
			more, err := textsOf(item)
			if err != nil {
				return nil, err
			}
			texts = append(texts, more...)
		}
		return texts, nil
	case float64:
		if math.Abs(value) >= 1<<53 {
			return nil, fmt.Errorf("%v has lost its last digits: put it in quotes", value)
		}
		return []string{strconv.FormatFloat(value, 'f', -1, 64)}, nil
	}
	return []string{fmt.Sprint(value)}, nil
}
