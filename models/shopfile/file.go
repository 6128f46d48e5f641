package shopfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// maxFileSize bounds any file that is read.
const maxFileSize = 64 << 20

// ReadFile returns the content of an ordinary file of at most 64 MB. Its errors name the file.
func ReadFile(path string) ([]byte, error) {
	data, err := readLimited(path)
	if pathError := (*fs.PathError)(nil); errors.As(err, &pathError) {
		err = pathError.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return data, nil
}

func readLimited(path string) ([]byte, error) {
	// Look before opening: a pipe or a device could block for good.
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("is a folder, not a file")
	case !info.Mode().IsRegular():
		return nil, errors.New("is not an ordinary file")
	case info.Size() > maxFileSize:
		return nil, fmt.Errorf("is larger than the limit of %d MB", maxFileSize>>20)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	content := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	_, err = content.ReadFrom(io.LimitReader(file, maxFileSize))
	return content.Bytes(), err
}
