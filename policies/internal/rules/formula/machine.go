package formula

import (
	"fmt"
	"math"
	"slices"

	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

type opcode uint8

const (
	constantOp opcode = iota
	loadOp
	addOp
	subtractOp
	multiplyOp
	divideOp
	minOp
	maxOp
	lessOp
	atMostOp
	equalOp
	unequalOp
	andOp
	orOp
	selectOp
	absOp
	floorOp
	ceilOp
	// Those from here on are costly.
	sqrtOp
	expOp
	logOp
	powOp
)

// instruction writes the register with its own number, from those of earlier instructions.
type instruction struct {
	op    opcode
	args  [3]int
	value float64
	load  *variable
}

type program []instruction

// emit appends a term's instructions, unless they are there already, and returns its register.
func (p *program) emit(t *term) int {
	in := instruction{op: t.op, value: t.value, load: t.load}
	for i, arg := range t.args {
		in.args[i] = p.emit(arg)
	}
	if known := slices.Index(*p, in); known >= 0 {
		return known
	}
	*p = append(*p, in)
	return len(*p) - 1
}

// machine runs a program, with a value in each register for each candidate.
type machine struct {
	program
	width     int
	registers []float64
}

// nowhere and one serve a program that loads nothing.
var (
	nowhere dispatch.Choice
	one     [1]sim.Waiting
)

func (m *machine) widen(width int) {
	m.width, m.registers = width, make([]float64, width*len(m.program))
	for i := range m.registers {
		m.registers[i] = m.program[i/width].value
	}
}

// run returns the program's value for each candidate. If careful, the four operations give 0
// where numbers would give NaN, as with 0 / 0 and 0 x ∞.
func (m *machine) run(c dispatch.Choice, queue []sim.Waiting, careful bool) (out []float64) {
	n := len(queue)
	if n > m.width {
		m.widen(2 * n)
	}
	registers, width := m.registers, m.width
	for r := range m.program {
		in := &m.program[r]
		if out = registers[r*width:][:n]; in.op == constantOp {
			continue
		}
		x, y := registers[in.args[0]*width:][:n], registers[in.args[1]*width:][:n]
		switch in.op {
		case loadOp:
			in.load.fill(c, queue, out)
		case addOp:
			for i := range out {
				out[i] = x[i] + y[i]
			}
		case subtractOp:
			for i := range out {
				out[i] = x[i] - y[i]
			}
		case multiplyOp:
			for i := range out {
				out[i] = x[i] * y[i]
			}
		case divideOp:
			for i := range out {
				out[i] = dispatch.Ratio(x[i], y[i]+0) // a zero of either sign gives the same infinity
			}
		case maxOp:
			for i := range out {
				out[i] = max(x[i], y[i])
			}
		default:
			for i, z := range registers[in.args[2]*width:][:n] {
				out[i] = in.op.apply(x[i], y[i], z)
			}
		}
		for i := 0; careful && in.op >= addOp && in.op <= divideOp && i < n; i++ {
			if math.IsNaN(out[i]) && !math.IsNaN(x[i]) && !math.IsNaN(y[i]) {
				out[i] = 0
			}
		}
	}
	return out
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func (op opcode) apply(x, y, z float64) float64 {
	switch op {
	case minOp:
		return min(x, y)
	case lessOp:
		return truth(x < y)
	case atMostOp:
		return truth(x <= y)
	case equalOp:
		return truth(x == y)
	case unequalOp:
		return truth(x != y)
	case andOp:
		return truth(x != 0 && y != 0)
	case orOp:
		return truth(x != 0 || y != 0)
	case selectOp:
		if x != 0 {
			return y
		}
		return z
	case absOp:
		return math.Abs(x)
	case floorOp:
		return math.Floor(x)
	case ceilOp:
		return math.Ceil(x)
	case sqrtOp:
		return math.Sqrt(x)
	case expOp:
		return math.Exp(x)
	case logOp:
		return dispatch.Log(x)
	default:
		return math.Pow(x, y)
	}
}

// evaluate is run, with care only if that turns out to be needed.
func (m *machine) evaluate(c dispatch.Choice, queue []sim.Waiting) (out []float64, defined bool) {
	if out = m.run(c, queue, false); !slices.ContainsFunc(out, math.IsNaN) {
		return out, true
	}
	out = m.run(c, queue, true)
	return out, !slices.ContainsFunc(out, math.IsNaN)
}

// Rule returns the formula as a dispatching rule. An index without a value ends the run.
func (f *Formula) Rule() *dispatch.Rule {
	return &dispatch.Rule{Bind: func(*sim.Problem) *dispatch.Rule {
		index, key, joining := &machine{program: f.index}, &machine{program: f.key}, make([]sim.Waiting, 1)
		rule := &dispatch.Rule{Unchanging: !f.live, Batch: func(c dispatch.Choice, queue []sim.Waiting) []float64 {
			out, defined := index.evaluate(c, queue)
			if !defined {
				panic(fmt.Errorf("%q has no value for a waiting operation, as with the root or logarithm of a negative number", f.source))
			}
			return out
		}}
		if f.key != nil {
			rule.Fixed = func(s *sim.State, w *sim.Waiting) float64 {
				joining[0] = *w
				out, _ := key.evaluate(dispatch.Choice{State: s}, joining) // ifelse may yet pass it over
				return out[0]
			}
		}
		return rule
	}}
}
