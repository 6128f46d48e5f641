package tree

import (
	"errors"
	"fmt"
	"strings"
)

// The parser recurses into each level, and stores every key with the names of all tables around it.
// Without these limits a small file could take memory in proportion to the square of its size.
const (
	maxDepth = 32
	// maxKeyBytes is for all keys together. The largest scenario, filled with jobs, has under half of it.
	maxKeyBytes = 64 << 20
)

var (
	errTooDeep     = fmt.Errorf("nested more than %d levels deep", maxDepth)
	errKeysTooLong = errors.New("the keys are too long, counting the names of the tables around each")
)

// place is where a value stands: in how many tables and arrays, and under how long a full key.
type place struct{ depth, keyLength int }

// bracket is an array or inline table that is still open.
type bracket struct {
	inside  place
	isTable bool
}

// nesting follows the structure of TOML text. It must agree with the parser only up to the first
// syntax error, since the parser stops there.
type nesting struct {
	// table is the place that the last header opened. A header that passes through arrays of tables
	// lies deeper than its text shows, at most twice as deep.
	table, here       place
	open              []bracket
	inValue, inHeader bool
	keyBytes          int
}

// checkLimits refuses, before the parser sees it, text that goes beyond the limits.
func checkLimits(text string, deepest int) error {
	var n nesting
	for i := 0; i < len(text); {
		token := firstToken(text[i:])
		n.advance(token)
		var err error
		if n.here.depth > deepest {
			err = errTooDeep
		} else if n.keyBytes > maxKeyBytes {
			err = errKeysTooLong
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", 1+strings.Count(text[:i], "\n"), err)
		}
		i += len(token)
	}
	return nil
}

func (n *nesting) advance(token string) {
	switch c, outermost := token[0], len(n.open) == 0; {
	case c == '#' || c == ' ' || c == '\t' || c == '\r' || c == '\n' && !outermost:
	case c == '\n':
		n.here, n.inValue, n.inHeader = n.table, false, false
	case c == '[' && outermost && !n.inValue:
		if !n.inHeader {
			n.here, n.inHeader = place{}, true
		}
		n.here.depth++
	case c == ']' && n.inHeader:
		n.table = n.here
		n.keyBytes += n.here.keyLength
	case c == '[' || c == '{':
		n.here.depth++
		n.open, n.inValue = append(n.open, bracket{n.here, c == '{'}), c == '['
		n.keyBytes += n.here.keyLength
	case (c == ']' || c == '}') && !outermost:
		n.open, n.inValue = n.open[:len(n.open)-1], true
	case c == ',' && !outermost:
		innermost := n.open[len(n.open)-1]
		n.here, n.inValue = innermost.inside, !innermost.isTable
	case n.inValue:
	case c == '=':
		n.inValue = true
		n.keyBytes += n.here.keyLength
	case c == '.':
		n.here.depth++
		n.keyBytes += n.here.keyLength
	default:
		n.here.keyLength += len(token)
	}
}

// firstToken returns the string or comment that the text starts with, or else its first byte.
func firstToken(text string) string {
	switch text[0] {
	case '#':
		comment, _, _ := strings.Cut(text, "\n")
		return comment
	case '"', '\'':
		return firstString(text)
	}
	return text[:1]
}

func firstString(text string) string {
	quote, delimiter := text[:1], text[:1]
	if strings.HasPrefix(text, `"""`) || strings.HasPrefix(text, `'''`) {
		delimiter = text[:3]
	}
	multiline := len(delimiter) > 1
	for i := len(delimiter); i < len(text); i++ {
		switch rest := text[i:]; {
		case rest[0] == '\\' && quote == `"`:
			i++
		case multiline && strings.HasPrefix(rest, delimiter):
			// Of a longer row of quotes, the last three end the string.
			return text[:len(text)-len(strings.TrimLeft(rest, quote))]
		case !multiline && (rest[:1] == quote || rest[0] == '\n'):
			return text[:i+1]
		}
	}
	return text
}
