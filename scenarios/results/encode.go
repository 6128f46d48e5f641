package results

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"io"
)

// A scenario that lists its jobs is nearly all of a manifest, and package json would go over it several times.

// encode writes what [writeJSON] would.
func (m *Manifest) encode(w io.Writer) error {
	if !json.Valid(m.Scenario) {
		return writeJSON(w, m)
	}
	const key = `"scenario":`
	rest := *m
	rest.Scenario = nil
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(&rest); err != nil {
		return err
	}
	at := bytes.Index(text.Bytes(), []byte(key)) + len(key)
	out := indenter{to: bufio.NewWriter(w), margin: []byte("\n")}
	out.write(text.Bytes()[:at])
	out.write(m.Scenario)
	out.write(text.Bytes()[at+len("null"):])
	return cmp.Or(out.to.WriteByte('\n'), out.to.Flush())
}

// indenter lays out valid JSON that comes in parts, each of whole tokens.
type indenter struct {
	to     *bufio.Writer
	margin []byte
	// opened says that the last token was an opening bracket.
	opened bool
}

func (n *indenter) write(part []byte) {
	const room = 256
	out := make([]byte, 0, 16*room)
	for i := 0; i < len(part); i++ {
		c := part[i]
		if c <= ' ' {
			continue
		}
		closes := c == '}' || c == ']'
		if closes {
			n.margin = n.margin[:len(n.margin)-1]
		}
		if n.opened != closes {
			out = append(out, n.margin...)
		}
		out, n.opened = append(out, c), c == '{' || c == '['
		switch c {
		case '{', '[':
			n.margin = append(n.margin, ' ')
		case ',':
			out = append(out, n.margin...)
		case ':':
			out = append(out, ' ')
		case '"':
			first := i + 1
			for i++; part[i] != '"'; i++ {
				if part[i] == '\\' {
					i++
				}
			}
			out = append(out, part[first:i+1]...)
		}
		if cap(out)-len(out) < room {
			_, _ = n.to.Write(out) // Flush reports it
			out = out[:0]
		}
	}
	_, _ = n.to.Write(out)
}

// asStored returns the manifest as [ReadManifest] would, but for the layout of its scenario.
func (m *Manifest) asStored() (*Manifest, error) {
	rest, stored := *m, &Manifest{}
	rest.Scenario, rest.Source = nil, ""
	text, err := json.Marshal(&rest)
	if err == nil {
		err = json.Unmarshal(text, stored)
	}
	stored.Scenario, stored.Source = m.Scenario, m.Source
	if err = cmp.Or(err, stored.validate()); err != nil {
		return nil, err
	}
	return stored, nil
}
