package importer

import (
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/formats/importer/archive"
	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/formats/importer/dxf"
	"github.com/apscout/apscout/internal/formats/importer/esx"
	"github.com/apscout/apscout/internal/formats/importer/floorplan"
	"github.com/apscout/apscout/internal/formats/importer/openintent"
)

// formats are tried in this order.
var formats = []draft.Format{
	esx.Format,
	openintent.Format,
	dxf.Format,
	floorplan.Format,
}

// nearMisses are the files that people most often have instead, by how they start.
var nearMisses = []struct{ start, advice string }{
	{`^AC\d[\d.]{3}`, "this is a DWG drawing: save it as DXF, from the CAD program or with a converter such as LibreDWG's dwg2dxf"},
	{`^.{4}ftyp(hei|mif|avif)`, "this is a photo as HEIC or AVIF: save it as JPEG or PNG"},
	{`^ISO-10303`, "this is an IFC model: export one storey from it as DXF"},
}

// maxInnerZipBytes is for a zip file inside another, which has to be unpacked into memory.
const maxInnerZipBytes = 100 << 20

// detect finds a file's format. With unwrap it also looks inside a zip file that only wraps another file.
func detect(file *io.SectionReader, unwrap bool) (draft.Format, draft.Source, error) {
	source, err := draft.NewSource(file.Size(), func() (io.Reader, error) { return io.NewSectionReader(file, 0, file.Size()), nil })
	if file.Size() > MaxBytes {
		err = fmt.Errorf("the file is over the limit of %d MB", MaxBytes>>20)
	} else if archive.IsZip(source.Start) {
		source.Zip, err = archive.Open(file)
	}
	if err != nil {
		return draft.Format{}, source, err
	}
	format, err := formatOf(source)
	if err == nil || source.Zip == nil || !unwrap {
		return format, source, err
	}
	if source, err = wrappedFile(source.Zip); err != nil {
		return format, source, err
	}
	if !archive.IsZip(source.Start) {
		format, err = formatOf(source)
		return format, source, err
	}
	data, err := source.Bytes(maxInnerZipBytes)
	if err != nil {
		return format, source, fmt.Errorf("%w: unpack the zip file, and import what it holds", err)
	}
	return detect(InMemory(data), false)
}

func formatOf(source draft.Source) (draft.Format, error) {
	for _, format := range formats {
		if format.Detect(source) {
			return format, nil
		}
	}
	return draft.Format{}, unknownFormat(source.Start)
}

func wrappedFile(zip *archive.Archive) (draft.Source, error) {
	var wrapped []string
	for _, name := range zip.Paths {
		if slices.ContainsFunc(formats, func(f draft.Format) bool { return f.Extension != "" && f.Extension == path.Ext(name) }) {
			wrapped = append(wrapped, name)
		}
	}
	switch len(wrapped) {
	case 0:
		return draft.Source{}, errors.New("this zip file does not hold " + anyFormat())
	case 1:
		size, open, err := zip.Member(wrapped[0], MaxBytes)
		if err != nil {
			return draft.Source{}, err
		}
		return draft.NewSource(size, open)
	}
	return draft.Source{}, fmt.Errorf("the zip file holds %d drawings or projects: unpack it, and import one", len(wrapped))
}

func unknownFormat(start []byte) error {
	for _, miss := range nearMisses {
		if regexp.MustCompile("(?s)" + miss.start).Match(start) {
			return errors.New(miss.advice)
		}
	}
	return errors.New("this is not " + anyFormat())
}

func anyFormat() string {
	var nouns []string
	for _, f := range formats {
		nouns = append(nouns, f.Noun)
	}
	last := len(nouns) - 1
	return strings.Join(nouns[:last], ", ") + " or " + nouns[last]
}
