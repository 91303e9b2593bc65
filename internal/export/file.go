package export

import (
	"errors"
	"io"
	"os"

	"github.com/nullswarm/nullswarm/internal/durable"
	"github.com/nullswarm/nullswarm/internal/exit"
)

// ToFile writes what was made from the file source to the path that a user gave:
// "-" is standard output, and an ordinary file is replaced atomically.
func ToFile(path, source string, write func(io.Writer) error) error {
	if path == "-" {
		return write(os.Stdout)
	}
	target, targetErr := os.Stat(path)   // it need not exist, and writing reports any other fault
	origin, originErr := os.Stat(source) // there may be no source file
	if targetErr == nil && originErr == nil && os.SameFile(target, origin) {
		return exit.Usagef("%s is the input, which would be lost: write to another file", path)
	}
	if link, err := os.Lstat(path); err != nil || link.Mode().IsRegular() {
		return durable.Replace(path, write)
	}
	file, err := os.Create(path) // a link, a pipe or a device stays what it is
	if err != nil {
		return err
	}
	return errors.Join(write(file), file.Close())
}
