package grid

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

var separatorLine = regexp.MustCompile(`(?i)^\s*"?sep=(.)"?[,;\t]*\n`)

// sampleRows and sampleBytes bound the top of a file, from which its separator is told.
const sampleRows, sampleBytes = 30, 1 << 18

// FindSeparator returns the separator under which the top of a text has the highest score, with those
// rows. Among equals it takes the one that gives the most even table. The candidates are comma,
// semicolon, tab and bar, or the one that a sep= line gives; and the space, if it alone scores.
func FindSeparator(text string, score func([]Row) int) (separator string, top []Row) {
	candidates := ",;\t| "
	if match := separatorLine.FindStringSubmatch(text); match != nil {
		candidates, text = match[1], text[len(match[0]):]
	}
	best, mostEven := 0, -1
	for _, candidate := range strings.Split(candidates, "") {
		if candidate == " " && mostEven > 0 {
			break
		}
		rows, _ := splitRows(text[:min(len(text), sampleBytes)], candidate, 1, sampleRows)
		points, even := score(rows), evenness(rows)
		if points > best || points == best && even > mostEven && (candidate != " " || separator == "") {
			separator, top, best, mostEven = candidate, rows, points, even
		}
	}
	return separator, top
}

// evenness counts the cells, beyond each row's first, that have a cell above them.
func evenness(rows []Row) (cells int) {
	for i := 1; i < len(rows); i++ {
		cells += min(len(rows[i].Cells), len(rows[i-1].Cells)) - 1
	}
	return cells
}

// ReadText splits a text into cells.
func ReadText(path, text, separator string) (*Sheet, error) {
	firstLine := 1
	if match := separatorLine.FindString(text); match != "" {
		text, firstLine = text[len(match):], 1+strings.Count(match, "\n")
	}
	rows, err := splitRows(text, separator, firstLine, MostRows+sampleRows+1)
	if len(rows) > MostRows+sampleRows {
		err = ErrTooLarge
	}
	return &Sheet{Path: path, Rows: rows, European: separator == ";"}, err
}

// splitRows splits text into at most so many rows that are not blank. encoding/csv either refuses
// the padding and stray quotes that people leave, or lets an unclosed quote swallow rows silently.
func splitRows(text, separator string, line, most int) (rows []Row, err error) {
	var cells []string
	var pool cellPool
	rows = make([]Row, 0, min(most, strings.Count(text, "\n")+1))
	for total := 0; text != "" && len(rows) < most; line++ {
		number := line
		cells = cells[:0]
		for more := true; more; {
			var cell string
			var breaks int
			if cell, text, breaks, more, err = splitCell(text, separator); err != nil {
				return rows, fmt.Errorf("row %d: %w", line, err)
			}
			line += breaks
			// Spaces line the columns up, and a comment sign may stand before the header.
			if separator == " " && (cell == "" || cell == "#" && len(cells) == 0) {
				continue
			} else if cells = append(cells, cell); len(cells) > mostColumns {
				return rows, fmt.Errorf("row %d: %w", line, errTooWide)
			}
		}
		if next := pool.row(number, cells); len(next.Cells) > 0 {
			if rows, total = append(rows, next), total+len(next.Cells); total > MostCells {
				return rows, ErrTooLarge
			}
		}
	}
	return rows, nil
}

// splitCell returns a cell, the text after it, how many line breaks it holds, and whether its row goes on.
func splitCell(text, separator string) (cell, rest string, breaks int, more bool, err error) {
	quoted := strings.TrimPrefix(strings.TrimLeft(text, " "), "=")
	if strings.HasPrefix(quoted, `"`) {
		end := 1
		for {
			next := strings.IndexByte(quoted[end:], '"')
			if next < 0 {
				return "", "", 0, false, errors.New("a quote is opened and never closed")
			}
			if end += next + 1; !strings.HasPrefix(quoted[end:], `"`) {
				break
			}
			end++
		}
		cell, text = strings.ReplaceAll(quoted[1:end-1], `""`, `"`), quoted[end:]
		breaks = strings.Count(cell, "\n")
	}
	end := 0
	for end < len(text) && text[end] != '\n' && (text[end] != separator[0] || !strings.HasPrefix(text[end:], separator)) {
		end++
	}
	if breaks > 0 && strings.TrimSpace(text[:end]) != "" {
		return "", "", 0, false, errors.New("a quote is opened and not closed in this row")
	}
	if cell += text[:end]; end < len(text) && text[end] != '\n' {
		return cell, text[end+len(separator):], breaks, true, nil
	}
	return cell, text[min(end+1, len(text)):], breaks, false, nil
}
