package picture

import (
	"bytes"
	"encoding/binary"
	"iter"
)

// A turn is how a photo must be flipped, and then transposed, to stand upright.
type turn struct{ flipX, flipY, transposed bool }

func (t turn) apply(x, y, width, height int) (int, int) {
	if t.flipX {
		x = width - 1 - x
	}
	if t.flipY {
		y = height - 1 - y
	}
	if t.transposed {
		return y, x
	}
	return x, y
}

// segments yields the marker and content of each of a JPEG's headers.
func segments(data []byte) iter.Seq2[byte, []byte] {
	const startOfScan = 0xda
	return func(yield func(byte, []byte) bool) {
		rest, ok := bytes.CutPrefix(data, []byte{0xff, 0xd8})
		for ok && len(rest) >= 4 && rest[0] == 0xff && rest[1] != startOfScan {
			if rest[1] == 0xff { // padding
				rest = rest[1:]
				continue
			}
			end := 2 + int(binary.BigEndian.Uint16(rest[2:]))
			if end < 4 || end > len(rest) || !yield(rest[1], rest[4:end]) {
				return
			}
			rest = rest[end:]
		}
	}
}

func progressive(data []byte) bool {
	const progressiveFrame = 0xc2
	for marker := range segments(data) {
		if marker == progressiveFrame {
			return true
		}
	}
	return false
}

// orientation reads the Exif tag with which a phone marks a photo as turned.
// Browsers obey it and Go's decoder does not.
func orientation(data []byte) turn {
	const (
		exifSegment    = 0xe1
		orientationTag = 0x0112
		entryBytes     = 12
	)
	for marker, content := range segments(data) {
		tiff, ok := bytes.CutPrefix(content, []byte("Exif\x00\x00"))
		if marker != exifSegment || !ok || len(tiff) < 8 {
			continue
		}
		var order binary.ByteOrder = binary.BigEndian
		if tiff[0] == 'I' {
			order = binary.LittleEndian
		}
		directory := tiff[min(uint64(order.Uint32(tiff[4:])), uint64(len(tiff)-2)):]
		entries := directory[2:]
		for left := order.Uint16(directory); left > 0 && len(entries) >= entryBytes; left, entries = left-1, entries[entryBytes:] {
			if order.Uint16(entries) == orientationTag {
				code := order.Uint16(entries[8:])
				return turn{
					flipX:      code == 2 || code == 3 || code == 7 || code == 8,
					flipY:      code == 3 || code == 4 || code == 6 || code == 7,
					transposed: code >= 5 && code <= 8,
				}
			}
		}
	}
	return turn{}
}
