// Package archive reads zip files and JSON within limits on time and memory.
package archive

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"path"
	"slices"
	"strings"
)

const (
	maxMembers = 50_000
	// maxDirectoryBytes has room for that many long paths, and spares reading a huge directory.
	maxDirectoryBytes = 10 << 20
	// maxReadBytes bounds all that is unpacked from one archive.
	maxReadBytes = 1 << 30
	// A member over bombBytes that packs better than bombRatio is no real file.
	bombBytes = 128 << 20
	bombRatio = 200
)

var errTooManyMembers = fmt.Errorf("the zip file holds more than %d files", maxMembers)

// IsZip reports whether data starts as a zip file does.
func IsZip(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("PK\x05\x06"))
}

// An Archive is an open zip file. Its members are known by their paths, with
// forward slashes and in lower case. No path is ever used on disk.
type Archive struct {
	Paths     []string // shortest first
	members   map[string]*zip.File
	readBytes uint64
}

// A rationed reader fails once it has read its share.
type rationed struct {
	io.ReaderAt
	left int64
}

func (r *rationed) ReadAt(p []byte, offset int64) (int, error) {
	if r.left -= int64(len(p)); r.left < 0 {
		return 0, errTooManyMembers
	}
	return r.ReaderAt.ReadAt(p, offset)
}

// Open reads a zip file's directory.
func Open(file *io.SectionReader) (*Archive, error) {
	limited := &rationed{file, maxDirectoryBytes}
	reader, err := zip.NewReader(limited, file.Size())
	if limited.left < 0 {
		return nil, errTooManyMembers
	}
	limited.left = math.MaxInt64
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, fmt.Errorf("the zip file is damaged or cut short (%w)", err)
	}
	if len(reader.File) > maxMembers {
		return nil, errTooManyMembers
	}
	a := &Archive{members: map[string]*zip.File{}}
	for _, file := range reader.File {
		name := normalPath(file.Name)
		switch {
		case name == ".." || strings.HasPrefix(name, "../") || path.IsAbs(name) || strings.Index(name, ":/") == 1:
			return nil, fmt.Errorf("the zip file holds %.80q, a path that leads out of it", file.Name)
		case file.UncompressedSize64 > bombBytes && file.UncompressedSize64/bombRatio > file.CompressedSize64:
			return nil, fmt.Errorf("the zip file holds %.80q, which would swell from %d kB to %d MB",
				file.Name, file.CompressedSize64>>10, file.UncompressedSize64>>20)
		case file.FileInfo().IsDir() || strings.HasPrefix(name, "__macosx/") || a.members[name] != nil:
		default:
			a.Paths = append(a.Paths, name)
			a.members[name] = file
		}
	}
	slices.SortStableFunc(a.Paths, func(p, q string) int { return len(p) - len(q) })
	return a, nil
}

// normalPath spells a path as an [Archive] does.
func normalPath(name string) string {
	return path.Clean(strings.ToLower(strings.ReplaceAll(name, `\`, "/")))
}

// Find returns the path of the first of some members that is there: at its own
// path if one is, and else by its last part, in whichever folder.
func (a *Archive) Find(names ...string) (string, bool) {
	for _, key := range []func(string) string{path.Clean, path.Base} {
		for _, name := range names {
			wanted := key(normalPath(name))
			if i := slices.IndexFunc(a.Paths, func(p string) bool { return key(p) == wanted }); i >= 0 {
				return a.Paths[i], true
			}
		}
	}
	return "", false
}

// Member gives a member's size, and a way to read it from its start. The error for a missing one is [fs.ErrNotExist].
func (a *Archive) Member(name string, maxBytes uint64) (size int64, open func() (io.Reader, error), _ error) {
	file := a.members[normalPath(name)]
	switch {
	case file == nil:
		return 0, nil, fs.ErrNotExist
	case file.Flags&1 != 0:
		return 0, nil, errors.New("the zip file is locked with a password: save it without one")
	case file.UncompressedSize64 > maxBytes:
		return 0, nil, fmt.Errorf("%.80q unpacks to %d MB, over the limit of %d MB", file.Name, file.UncompressedSize64>>20, maxBytes>>20)
	}
	a.readBytes += file.UncompressedSize64
	if a.readBytes > maxReadBytes {
		return 0, nil, fmt.Errorf("the zip file unpacks to more than %d MB", maxReadBytes>>20)
	}
	// The reader fails as soon as a member outgrows its stated size. It holds nothing that needs closing.
	return int64(file.UncompressedSize64), func() (io.Reader, error) { return file.Open() }, nil
}

// Read unpacks a member. The error for a missing one is [fs.ErrNotExist].
func (a *Archive) Read(name string, maxBytes uint64) ([]byte, error) {
	size, open, err := a.Member(name, maxBytes)
	if err != nil {
		return nil, err
	}
	data := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	reader, err := open()
	if err == nil {
		_, err = data.ReadFrom(reader)
	}
	if err != nil {
		return nil, fmt.Errorf("%.80q in the zip file is damaged (%w)", a.members[normalPath(name)].Name, err)
	}
	return data.Bytes(), nil
}
