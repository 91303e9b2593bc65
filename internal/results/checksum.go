package results

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"

	"github.com/nullswarm/nullswarm/internal/durable"
)

func (f *Folder) writeFile(path string, parts ...[]byte) error {
	return durable.ReplaceLocked(path, f.CheckLock, durable.Parts(parts...))
}

// writeChecksummed writes the parts, followed by their SHA-256.
func (f *Folder) writeChecksummed(path string, parts ...[]byte) error {
	sum := sha256.New()
	for _, part := range parts {
		sum.Write(part)
	}
	return f.writeFile(path, append(parts, sum.Sum(nil))...)
}

// readChecksummed verifies a file that writeChecksummed wrote, and returns it without the checksum.
func readChecksummed(path string) ([]byte, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	end := max(len(data)-sha256.Size, 0)
	if sum := sha256.Sum256(data[:end]); !bytes.Equal(sum[:], data[end:]) {
		return nil, fmt.Errorf("%s fails its checksum", path)
	}
	return data[:end], nil
}
