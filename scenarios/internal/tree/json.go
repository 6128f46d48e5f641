package tree

import (
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strconv"
)

// AppendJSON writes what [json.Marshal] returns. It spares the many small tables of a large shop the cost of reflection.
func AppendJSON(text []byte, value Value) (_ []byte, err error) {
	switch v := value.(type) {
	case Table:
		if v != nil {
			return appendTable(text, v)
		}
	case []Value:
		if v != nil {
			text = append(text, '[')
			for i := 0; i < len(v) && err == nil; i++ {
				text, err = AppendJSON(appendComma(text, i), v[i])
			}
			return append(text, ']'), err
		}
	case string:
		return appendText(text, v), nil
	case bool:
		return strconv.AppendBool(text, v), nil
	case float64:
		if v == 0 || math.Abs(v) >= 1e-6 && math.Abs(v) < 1e21 {
			return strconv.AppendFloat(text, v, 'f', -1, 64), nil
		}
	}
	other, err := json.Marshal(value)
	return append(text, other...), err
}

func appendTable(text []byte, table Table) (_ []byte, err error) {
	keys := slices.AppendSeq(make([]string, 0, 16), maps.Keys(table))
	slices.Sort(keys)
	if cap(text)-len(text) < 1<<10 {
		text = slices.Grow(text, len(text)) // append grows a long slice in small steps
	}
	text = append(text, '{')
	for i := 0; i < len(keys) && err == nil; i++ {
		text, err = AppendJSON(append(appendText(appendComma(text, i), keys[i]), ':'), table[keys[i]])
	}
	return append(text, '}'), err
}

func appendComma(text []byte, position int) []byte {
	if position > 0 {
		return append(text, ',')
	}
	return text
}

func appendText(text []byte, value string) []byte {
	for i := range len(value) {
		if !isBare(value[i]) && value[i] != ' ' {
			quoted, _ := json.Marshal(value) // any string can be written
			return append(text, quoted...)
		}
	}
	return append(append(append(text, '"'), value...), '"')
}
