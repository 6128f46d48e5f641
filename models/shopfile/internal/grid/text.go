package grid

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

// Decode returns a text file's content as UTF-8 with \n line ends and composed accents. It reads
// UTF-8, UTF-16 and UTF-32. Anything else is in the code page or, if that is empty, is taken for
// Windows-1252, which guessed reports.
func Decode(data []byte, codePage string) (text string, guessed bool, err error) {
	source := unicodeForm(data)
	if source == nil && !utf8.Valid(data) {
		if source, err = htmlindex.Get(cmp.Or(codePage, "windows-1252")); err != nil {
			return "", false, fmt.Errorf("shop.encoding: %q is not the name of an encoding, such as \"windows-1250\"", codePage)
		}
		data, guessed = bytes.TrimPrefix(data, []byte("\ufeff")), codePage == ""
		if mended, mostlyUTF8 := mendStrayBytes(data); guessed && mostlyUTF8 {
			data, source = mended, nil
		}
	}
	if source != nil {
		if data, err = source.NewDecoder().Bytes(data); err != nil {
			return "", false, err
		}
	}
	text = strings.TrimLeft(string(data), "\ufeff")
	text = strings.TrimRight(text, "\x1a\x00") // end-of-file marks of old exports
	if strings.ContainsRune(text, 0) {
		return "", false, errors.New("is not a text file")
	}
	if strings.ContainsRune(text, '\r') {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	return norm.NFC.String(text), guessed, nil
}

// mendStrayBytes reads as Windows-1252 only the bytes that are not UTF-8, as where a line was
// pasted in from elsewhere.
func mendStrayBytes(data []byte) (mended []byte, mostlyUTF8 bool) {
	valid, stray := 0, 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r, stray = charmap.Windows1252.DecodeByte(data[0]), stray+1
		} else if size > 1 {
			valid++
		}
		mended, data = utf8.AppendRune(mended, r), data[size:]
	}
	return mended, valid >= stray
}

// unicodeForm recognizes the wide encodings, by their mark or by where the zero bytes fall.
func unicodeForm(data []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe, 0, 0}), bytes.HasPrefix(data, []byte{0, 0, 0xfe, 0xff}):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), bytes.HasPrefix(data, []byte{0xfe, 0xff}):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	}
	head := data[:min(len(data), 512)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(head)/4 && zeros[0] < zeros[1]/4:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0] > len(head)/4 && zeros[1] < zeros[0]/4:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
