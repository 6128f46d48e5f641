package tree

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/BurntSushi/toml"
)

// plainParser reads TOML as it is usually written, about ten times as fast as the library, which needs seconds
// for a large order book. It hands unusual values to the library. At any other doubt it gives up,
// so it reports no errors. A fuzz test holds the two equal.
type plainParser struct {
	rest   string
	gaveUp bool
	// path is the full key in hand, without indexes.
	path     []string
	document *Document
}

// scope is a table that may still get keys, with those of its children that may too.
type scope struct {
	table    Table
	children map[string]*scope
	origin   origin
}

// origin says what made a table.
type origin uint8

const (
	byHeader origin = iota
	byArrayHeader
	byDottedKey
)

// parsePlain returns nil if the library must decide. The text must be within the limits.
func parsePlain(text string) *Document {
	root := &scope{table: Table{}}
	p := &plainParser{rest: text, gaveUp: !utf8.ValidString(text), document: &Document{Root: root.table, position: map[string]int{}}}
	section := root
	for p.skipLines(); p.rest != "" && !p.gaveUp; p.skipLines() {
		if p.skip('[') {
			section = p.header(root)
		} else {
			p.pair(section)
		}
		p.skipComment()
		p.require(p.rest == "" || p.skip('\n'))
	}
	if p.gaveUp {
		return nil
	}
	return p.document
}

func (p *plainParser) require(holds bool) { p.gaveUp = p.gaveUp || !holds }

func (p *plainParser) skipBlanks() {
	for p.rest != "" && (p.rest[0] == ' ' || p.rest[0] == '\t') {
		p.rest = p.rest[1:]
	}
}

// skip passes over blanks, and over a sign if that comes next.
func (p *plainParser) skip(sign byte) bool {
	if p.skipBlanks(); p.rest == "" || p.rest[0] != sign {
		return false
	}
	p.rest = p.rest[1:]
	return true
}

func (p *plainParser) skipComment() {
	if p.skip('#') {
		comment, _, _ := strings.Cut(p.rest, "\n")
		p.require(!strings.ContainsFunc(comment, func(r rune) bool { return r < ' ' && r != '\t' || r == 0x7f }))
		p.rest = p.rest[len(comment):]
	}
}

func (p *plainParser) skipLines() {
	for p.skipComment(); p.skip('\n'); {
		p.skipComment()
	}
}

// quoted reads a string on one line that has no escapes, if one comes next.
func (p *plainParser) quoted() (text string, ok bool) {
	if p.rest == "" || p.rest[0] != '"' && p.rest[0] != '\'' {
		return "", false
	}
	for i := 1; i < len(p.rest) && p.rest[i] >= ' ' && p.rest[i] != '\\' && p.rest[i] != 0x7f; i++ {
		if p.rest[i] == p.rest[0] && i > 1 {
			text, p.rest = p.rest[1:i], p.rest[i+1:]
			return text, true
		} else if p.rest[i] == p.rest[0] {
			break // it may open a string of several lines
		}
	}
	return "", false
}

// key reads one part of a key, and adds it to the path.
func (p *plainParser) key() string {
	p.skipBlanks()
	key, isQuoted := p.quoted()
	if !isQuoted {
		end := 0
		for end < len(p.rest) && isBare(p.rest[end]) {
			end++
		}
		key, p.rest = p.rest[:end], p.rest[end:]
		p.require(end > 0)
	}
	p.path = append(p.path, key)
	return key
}

func isBare(c byte) bool {
	return c|0x20 >= 'a' && c|0x20 <= 'z' || c >= '0' && c <= '9' || c == '_' || c == '-'
}

// open puts a new table at a key that is free, or at the end of the key's array.
func (p *plainParser) open(parent *scope, key string, by origin) *scope {
	child := &scope{table: Table{}, origin: by}
	last := parent.children[key]
	p.require(parent.table[key] == nil || last != nil && last.origin == byArrayHeader && by == byArrayHeader)
	if list, _ := parent.table[key].([]Value); by == byArrayHeader {
		parent.table[key] = append(list, child.table)
	} else {
		parent.table[key] = child.table
	}
	if parent.children == nil {
		parent.children = map[string]*scope{}
	}
	parent.children[key] = child
	return child
}

// descend reads a key, and returns its last part with the table that the others lead to.
func (p *plainParser) descend(from *scope, by origin) (*scope, string) {
	key := p.key()
	for ; !p.gaveUp && p.skip('.'); key = p.key() {
		if child := from.children[key]; child != nil && (child.origin == byDottedKey) == (by == byDottedKey) {
			from = child
		} else {
			from = p.open(from, key, by)
		}
	}
	p.document.see(p.path)
	return from, key
}

// header reads from after the first bracket.
func (p *plainParser) header(root *scope) *scope {
	by, closing := byHeader, "]"
	if strings.HasPrefix(p.rest, "[") {
		by, closing, p.rest = byArrayHeader, "]]", p.rest[1:]
	}
	p.path = p.path[:0]
	parent, key := p.descend(root, byHeader)
	p.require(strings.HasPrefix(p.rest, closing))
	p.rest = strings.TrimPrefix(p.rest, closing)
	return p.open(parent, key, by)
}

func (p *plainParser) pair(in *scope) {
	depth := len(p.path)
	parent, key := p.descend(in, byDottedKey)
	if p.require(p.skip('=') && parent.table[key] == nil); !p.gaveUp {
		parent.table[key] = p.value()
	}
	p.path = p.path[:depth]
}

func (p *plainParser) value() Value {
	switch {
	case p.skip('{'):
		inline := scope{table: Table{}}
		for first := true; !p.gaveUp && !p.skip('}'); first = false {
			p.require(first || p.skip(','))
			p.pair(&inline)
		}
		return inline.table
	case p.skip('['):
		list := []Value{}
		for p.skipLines(); !p.gaveUp && !p.skip(']'); p.skipLines() {
			list = append(list, p.value())
			p.skipLines()
			p.require(p.skip(',') || strings.HasPrefix(p.rest, "]"))
		}
		return list
	}
	if text, ok := p.quoted(); ok {
		return text
	}
	return p.scalar()
}

func (p *plainParser) scalar() Value {
	end := 0
	if strings.HasPrefix(p.rest, `"`) || strings.HasPrefix(p.rest, "'") {
		end = len(firstString(p.rest))
	} else {
		for end < len(p.rest) && (isBare(p.rest[end]) || strings.IndexByte(".:+ ", p.rest[end]) >= 0) {
			end++
		}
	}
	token := strings.TrimRight(p.rest[:end], " ")
	p.rest = p.rest[end:]
	whole, fraction, hasPoint := strings.Cut(token, ".")
	switch isNumber := isDigits(whole) && (whole == "0" || whole[0] != '0') && len(token) < 19; {
	case token == "true" || token == "false":
		return token == "true"
	case isNumber && !hasPoint:
		number, _ := strconv.ParseInt(token, 10, 64)
		return number
	case isNumber && isDigits(fraction):
		number, _ := strconv.ParseFloat(token, 64)
		return number
	}
	var single Table
	_, err := toml.Decode("v = "+token+"\n", &single)
	p.require(err == nil && len(single) == 1)
	return single["v"]
}

func isDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}
