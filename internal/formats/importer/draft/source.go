package draft

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/apscout/apscout/internal/formats/importer/archive"
)

// startBytes is enough to tell any format.
const startBytes = 1024

// A Source is a file to import. It is read in pieces, so that a huge one can be refused in little memory.
type Source struct {
	Size  int64
	Start []byte // its first bytes
	// Open reads it from the start, as often as it is called.
	Open func() (io.Reader, error)
	Zip  *archive.Archive // nil unless it is a zip file
}

// NewSource reads the start of a file.
func NewSource(size int64, open func() (io.Reader, error)) (Source, error) {
	s := Source{Size: size, Open: open}
	if size == 0 {
		return s, errors.New("the file is empty")
	}
	var err error
	s.Start, err = s.first(min(size, startBytes))
	return s, err
}

// Bytes reads all of a file that is within a limit.
func (s Source) Bytes(maxBytes int64) ([]byte, error) {
	if s.Size > maxBytes {
		return nil, fmt.Errorf("the file is over the limit of %d MB for its kind", maxBytes>>20)
	}
	return s.first(s.Size)
}

func (s Source) first(size int64) ([]byte, error) {
	reader, err := s.Open()
	if err != nil {
		return nil, err
	}
	data := make([]byte, size)
	if _, err := io.ReadFull(reader, data); err != nil {
		return nil, fmt.Errorf("cannot read it: %w", err)
	}
	return data, nil
}

// Head is the start of a text file as ASCII, whether it is in UTF-8 or UTF-16.
func (s Source) Head() []byte {
	return bytes.TrimLeft(bytes.ReplaceAll(s.Start, []byte{0}, nil), "\xff\xfe\ufeff \t\r\n")
}
