package shopfile

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

var separatorLine = regexp.MustCompile(`(?i)^\s*"?sep=(.)"?[,;\t]*\n`)

// readText finds the separator under which a text has a header, and reads its table.
func (r *reader) readText(path, text string) (*table, error) {
	separators, firstLine := ",;\t|", 1
	if match := separatorLine.FindStringSubmatch(text); match != nil {
		separators, text, firstLine = match[1], text[len(match[0]):], 1+strings.Count(match[0], "\n")
	}
	best, separator := header{}, ""
	for _, candidate := range strings.Split(separators, "") {
		rows, _ := splitRows(text[:min(len(text), 1<<16)], candidate, firstLine, headerWithin)
		if h := r.findHeader(rows); h.score > best.score {
			best, separator = h, candidate
		}
	}
	if best.score < leastScore {
		return nil, errNoHeader
	}
	rows, err := splitRows(text, separator, firstLine, mostRows+headerWithin+1)
	if err != nil {
		return nil, err
	}
	return r.newTable(&table{path: path, rows: rows, european: separator == ";"})
}

// splitRows splits text into at most so many rows that are not blank. encoding/csv either refuses
// the padding and stray quotes that people leave, or lets an unclosed quote swallow rows silently.
func splitRows(text, separator string, line, most int) (rows []row, err error) {
	var cells []string
	for total := 0; text != "" && len(rows) < most; line++ {
		number := line
		cells = cells[:0]
		for more := true; more; {
			var cell string
			if cell, text, more, err = splitCell(text, separator); err != nil {
				return rows, fmt.Errorf("row %d: %w", line, err)
			}
			line += strings.Count(cell, "\n")
			if cells = append(cells, cell); len(cells) > mostColumns {
				return rows, fmt.Errorf("row %d: %w", line, errTooWide)
			}
		}
		if next, filled := newRow(number, cells); filled {
			if rows, total = append(rows, next), total+len(next.cells); total > mostCells {
				return rows, errTooLarge
			}
		}
	}
	return rows, nil
}

// splitCell returns a cell, the text after it, and whether its row goes on.
func splitCell(text, separator string) (cell, rest string, more bool, err error) {
	quoted := strings.TrimPrefix(strings.TrimLeft(text, " "), "=")
	if strings.HasPrefix(quoted, `"`) {
		end := 1
		for {
			next := strings.IndexByte(quoted[end:], '"')
			if next < 0 {
				return "", "", false, errors.New("a quote is opened and never closed")
			}
			if end += next + 1; !strings.HasPrefix(quoted[end:], `"`) {
				break
			}
			end++
		}
		cell, text = strings.ReplaceAll(quoted[1:end-1], `""`, `"`), quoted[end:]
	}
	end := 0
	for end < len(text) && text[end] != '\n' && (text[end] != separator[0] || !strings.HasPrefix(text[end:], separator)) {
		end++
	}
	if strings.Contains(cell, "\n") && strings.TrimSpace(text[:end]) != "" {
		return "", "", false, errors.New("a quote is opened and not closed in this row")
	}
	if cell += text[:end]; end < len(text) && text[end] != '\n' {
		return cell, text[end+len(separator):], true, nil
	}
	return cell, text[min(end+1, len(text)):], false, nil
}
