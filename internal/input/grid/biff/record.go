package biff

import (
	"errors"
	"math"
	"unicode/utf16"
)

// The kinds of record that bear on cells.
const (
	kindFormula    = 0x0006
	kindEOF        = 0x000a
	kindDate1904   = 0x0022
	kindFilePass   = 0x002f
	kindContinue   = 0x003c
	kindBoundSheet = 0x0085
	kindMulRK      = 0x00bd
	kindRichLabel  = 0x00d6
	kindXF         = 0x00e0
	kindMergeCells = 0x00e5
	kindSST        = 0x00fc
	kindLabelSST   = 0x00fd
	kindNumber     = 0x0203
	kindLabel      = 0x0204
	kindBoolErr    = 0x0205
	kindString     = 0x0207
	kindRow        = 0x0208
	kindRK         = 0x027e
	kindFormat     = 0x041e
	kindBOF        = 0x0809

	versionBIFF8 = 0x0600
)

// record reads the fields of one record, across the Continue records that carry the
// rest of a long one. Past its end it gives zeros and sets overrun.
type record struct {
	kind    uint16
	piece   string
	rest    []string // the pieces to come
	overrun bool
}

// cut loads the record that starts s, and returns what follows it.
func (r *record) cut(s string) (string, error) {
	*r = record{}
	for first := true; first || len(s) >= 2 && little16(s) == kindContinue; first = false {
		if len(s) < 4 || len(s) < 4+int(little16(s[2:])) {
			return "", errors.New("its records end early")
		}
		end := 4 + int(little16(s[2:]))
		if first {
			r.kind, r.piece = little16(s), s[4:end]
		} else {
			r.rest = append(r.rest, s[4:end])
		}
		s = s[end:]
	}
	return s, nil
}

func little16(s string) uint16 { return uint16(s[0]) | uint16(s[1])<<8 }

// more reports whether a byte is left, and makes it the first of piece.
func (r *record) more() bool {
	for r.piece == "" && len(r.rest) > 0 {
		r.piece, r.rest = r.rest[0], r.rest[1:]
	}
	return r.piece != ""
}

func (r *record) uint8() uint8 {
	if !r.more() {
		r.overrun = true
		return 0
	}
	c := r.piece[0]
	r.piece = r.piece[1:]
	return c
}

func (r *record) uint16() uint16 { return uint16(r.uint8()) | uint16(r.uint8())<<8 }
func (r *record) uint32() uint32 { return uint32(r.uint16()) | uint32(r.uint16())<<16 }
func (r *record) uint64() uint64 { return uint64(r.uint32()) | uint64(r.uint32())<<32 }

func (r *record) skip(count int64) {
	for count > 0 && r.more() {
		size := min(count, int64(len(r.piece)))
		r.piece, count = r.piece[size:], count-size
	}
	r.overrun = r.overrun || count > 0
}

// rk reads a packed number: an integer or the top of a float64, perhaps in hundredths.
func (r *record) rk() float64 {
	const hundredths, integer = 1, 2
	bits := r.uint32()
	value := math.Float64frombits(uint64(bits&^3) << 32)
	if bits&integer != 0 {
		value = float64(int32(bits) >> 2)
	}
	if bits&hundredths != 0 {
		value /= 100
	}
	return value
}

// text reads a string of so many UTF-16 units. Their high bytes may be left out, and
// each piece that continues the string says afresh whether they are.
func (r *record) text(length int) string {
	const wide, phonetic, rich = 1, 4, 8
	if length == 0 && !r.more() {
		return ""
	}
	flags := r.uint8()
	var trailer int64
	if flags&rich != 0 {
		trailer += 4 * int64(r.uint16())
	}
	if flags&phonetic != 0 {
		trailer += int64(r.uint32())
	}
	units := make([]uint16, 0, min(length, 256))
	for len(units) < length && !r.overrun {
		switch {
		case r.piece == "":
			flags = r.uint8()
		case flags&wide != 0:
			units = append(units, r.uint16())
		default:
			units = append(units, uint16(r.uint8()))
		}
	}
	r.skip(trailer)
	return string(utf16.Decode(units))
}
