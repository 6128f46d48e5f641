package protocol

import (
	"bytes"
	"encoding/json"
	"math"
	"strconv"

	"github.com/shopsim/shopsim/models"
)

// writer appends JSON. The messages of a run use it, because with encoding/json they took a third of
// a decision's time. Keys and words need no escapes.
type writer []byte

// key begins a value: that of a key, or for "" an item of a list or a whole message.
func (w *writer) key(key string) {
	if last := len(*w) - 1; last >= 0 && (*w)[last] != '{' && (*w)[last] != '[' && (*w)[last] != '\n' {
		*w = append(*w, ',')
	}
	if key != "" {
		*w = append(append(append(*w, '"'), key...), '"', ':')
	}
}

func (w *writer) open(key string, bracket byte) {
	w.key(key)
	*w = append(*w, bracket)
}

func (w *writer) close(brackets string) { *w = append(*w, brackets...) }

const endOfMessage = "}\n"

func (w *writer) word(key, word string) {
	w.key(key)
	*w = append(append(append(*w, '"'), word...), '"')
}

func (w *writer) whole(key string, number int) {
	if w.key(key); number >= 0 && number < 10 {
		*w = append(*w, '0'+byte(number))
	} else {
		*w = strconv.AppendInt(*w, int64(number), 10)
	}
}

// position writes null for a negative one.
func (w *writer) position(key string, index int) { w.number(key, float64(position(index))) }

// number writes null for NaN.
func (w *writer) number(key string, number float64) {
	if number == float64(int32(number)) {
		w.whole(key, int(number))
	} else if w.key(key); math.IsNaN(number) {
		*w = append(*w, "null"...)
	} else {
		*w = strconv.AppendFloat(*w, number, 'f', -1, 64)
	}
}

// time writes null for one that never comes.
func (w *writer) time(key string, t models.Time) {
	if t < 0 || t >= models.Horizon {
		w.number(key, float64(instant(t)))
		return
	}
	w.whole(key, int(t/models.TimeUnit))
	if millionths := t % models.TimeUnit; millionths != 0 {
		point := len(*w)
		*w = strconv.AppendInt(*w, int64(models.TimeUnit+millionths), 10)
		(*w)[point] = '.' // in place of the 1 that kept the leading zeros
		*w = bytes.TrimRight(*w, "0")
	}
}

// put writes any other value.
func put[Value any](w *writer, key string, value Value) {
	encoded, err := json.Marshal(value)
	giveUpOn(err) // only for a number that is not finite, which no checked problem has
	w.key(key)
	*w = append(*w, encoded...)
}
