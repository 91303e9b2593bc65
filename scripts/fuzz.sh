#!/usr/bin/env bash
# Fuzz every target, or those that are named, with one core each.
#
#   scripts/fuzz.sh [TIME [TARGET...]]      TIME is for each target, 10m by default
#
# Use an idle machine: if a fuzzing process has to wait for a core, Go reports it as hung.
# Go 1.26 sometimes fails a target with "context deadline exceeded" as its time ends, and saves no
# input. That is a race in Go's fuzzer, so run the target again.
set -euo pipefail
cd "$(dirname "$0")/.."
duration=${1:-10m}
shift || true
names=$(IFS='|'; echo "${*:-Fuzz[A-Za-z]+}")

fuzz() {
	local duration=$1 package=$2 target=$3 output
	# By default Go may spend a minute minimising each new input, which leaves little time to fuzz.
	if output=$(go test "$package" -run '^$' -fuzz "^$target\$" -fuzztime "$duration" \
		-fuzzminimizetime 20x -parallel 1 2>&1); then
		echo "ok $target, $(grep -o 'execs: [0-9]*' <<<"$output" | tail -n 1)"
	else
		printf 'FAILED %s\n%s\n' "$target" "$(tail -n 30 <<<"$output")"
		return 1
	fi
}
export -f fuzz

git grep -oE "^func ($names)\(" -- '*_test.go' |
	sed -E 's|^(.*)/[^/]*:func (.*)\($|./\1 \2|' |
	xargs -L 1 -P "$(getconf _NPROCESSORS_ONLN)" bash -c 'fuzz "$@"' fuzz "$duration"
