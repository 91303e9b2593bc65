//go:build race

package clustertest

func init() { buildFlags = append(buildFlags, "-race") }
