#!/usr/bin/env bash
# Prints the import graph of Go's standard library, for examples/go-imports.tsv.
set -euo pipefail
echo "# Imports between the packages of the standard library of $(go env GOVERSION)," \
	"on linux/amd64 without cgo."
printf 'source\ttarget\n'
template='{{range .Imports}}{{$.ImportPath}}{{"\t"}}{{.}}{{"\n"}}{{end}}'
GOOS=linux GOARCH=amd64 CGO_ENABLED=0 go list -f "$template" std |
	grep . | LC_ALL=C sort
