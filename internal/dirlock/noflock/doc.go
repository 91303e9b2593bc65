// Package noflock lets tests on Linux run a process as if its file system had no flock.
package noflock
