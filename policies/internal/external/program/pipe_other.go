//go:build !linux

package program

import (
	"io"
	"os"
)

// newPipe returns a pipe from which we read, or else one to which we write.
func newPipe(reads bool) (ours io.ReadWriteCloser, theirs *os.File, err error) {
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, nil, err
	} else if reads {
		return reader, writer, nil
	}
	return writer, reader, nil
}
