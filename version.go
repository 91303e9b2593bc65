package nullswarm

import (
	"fmt"
	"reflect"
	"runtime/debug"
)

const release = "0.1.0"

// Version returns the release of nullswarm, with its commit if the build recorded one.
func Version() string {
	info, ok := debug.ReadBuildInfo()
	// In another module's program, the recorded commit is that module's.
	if !ok || info.Main.Path != reflect.TypeFor[Study]().PkgPath() {
		return release
	}
	for _, setting := range info.Settings {
		if setting.Key == "vcs.revision" {
			return fmt.Sprintf("%s+%.10s", release, setting.Value)
		}
	}
	return release
}
