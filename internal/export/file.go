package export

import (
	"errors"
	"io"
	"os"

	"github.com/nullswarm/nullswarm/internal/durable"
	"github.com/nullswarm/nullswarm/internal/usage"
)

// ToFile calls write to fill the file at path, which a user gave. The path "-" means standard
// output, and a regular file is replaced atomically. ToFile refuses to overwrite source, the file
// that the output was made from.
func ToFile(path, source string, write func(io.Writer) error) error {
	if path == "-" {
		return write(os.Stdout)
	}
	// Neither file has to exist. Any other problem with path is reported by the write.
	target, targetErr := os.Stat(path)
	origin, originErr := os.Stat(source)
	if targetErr == nil && originErr == nil && os.SameFile(target, origin) {
		return usage.Errorf("%s is the input, which would be lost: write to another file", path)
	}
	if link, err := os.Lstat(path); err != nil || link.Mode().IsRegular() {
		return durable.Replace(path, write)
	}
	file, err := os.Create(path) // write through a link, a pipe or a device; do not replace it
	if err != nil {
		return err
	}
	return errors.Join(write(file), file.Close())
}
