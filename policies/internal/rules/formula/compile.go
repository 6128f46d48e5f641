// Package formula turns an arithmetic formula into a dispatching rule.
//
// Go's parser reads it. It is compiled once into instructions that each work on the whole queue,
// so the cost of interpreting is paid for each choice and not for each candidate.
package formula

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

const longest, deepest = 2000, 50

// Formula is a compiled formula.
type Formula struct {
	NeedsDueDates bool

	source string
	live   bool // an operation's index can change while it waits
	// index runs at each choice. key, if not nil, is the costly part of it that is the same at
	// each, and runs as an operation joins the queue.
	index, key program
}

// term is a node of a formula.
type term struct {
	op     opcode
	value  float64 // of a constant
	load   *variable
	args   []*term
	live   bool // it can change while the operation waits
	costly bool
}

type compiler struct {
	*Formula
	constants map[string]float64
	unused    map[string]float64
}

// Compile compiles a formula, which may use the given constants and must use each.
func Compile(source string, constants map[string]float64) (*Formula, error) {
	if len(source) > longest {
		return nil, fmt.Errorf("index is longer than %d bytes", longest)
	}
	for _, name := range slices.Sorted(maps.Keys(constants)) {
		// Scenarios of the first release, which had no setups, may have a constant s. It hides the variable.
		if _, isFunction := functions[name]; isFunction || variables[name] != nil && name != "s" {
			return nil, fmt.Errorf("constants.%s: that name already has a meaning in formulas", name)
		}
	}
	c := &compiler{Formula: &Formula{source: source}, constants: constants, unused: maps.Clone(constants)}
	root, err := c.parse()
	if err != nil {
		return nil, err
	}
	if len(c.unused) > 0 {
		return nil, fmt.Errorf("constants.%s is not used in the index", slices.Min(slices.Collect(maps.Keys(c.unused))))
	}
	c.live = root.live
	if fixed := costlyFixedPart(root); fixed != nil {
		c.key.emit(fixed)
		*fixed = term{op: loadOp, load: &keyVariable}
	}
	c.index.emit(root)
	return c.Formula, nil
}

func (c *compiler) errorAt(offset int, format string, args ...any) error {
	position := 1 + utf8.RuneCountInString(c.source[:min(offset, len(c.source))])
	return fmt.Errorf("index, at position %d: %s", position, fmt.Sprintf(format, args...))
}

func (c *compiler) parse() (*term, error) {
	// Go would read these as comments, or as something other than a power.
	for _, sign := range []string{"//", "/*", "**", "^"} {
		if i := strings.Index(c.source, sign); i >= 0 {
			return nil, c.errorAt(i, "%s is not an operator here; for a power write pow(x, y)", sign)
		}
	}
	depth := 0
	for i, r := range c.source {
		if depth += map[rune]int{'(': 1, ')': -1}[r]; depth > deepest {
			return nil, c.errorAt(i, "nested more than %d deep", deepest)
		}
	}
	// Each replacement keeps the length, and so the positions.
	text := strings.NewReplacer("\n", " ", "p̄", meanTimeAlias, "−", " - ").Replace(c.source)
	expression, err := parser.ParseExpr(text)
	if list := (scanner.ErrorList{}); errors.As(err, &list) {
		return nil, c.errorAt(list[0].Pos.Offset, "%s", strings.ReplaceAll(list[0].Msg, "'EOF'", "the end"))
	} else if err != nil {
		return nil, err
	}
	return c.term(expression)
}

var operators = map[token.Token]opcode{
	token.ADD: addOp, token.SUB: subtractOp, token.MUL: multiplyOp, token.QUO: divideOp,
	token.LSS: lessOp, token.LEQ: atMostOp, token.GTR: lessOp, token.GEQ: atMostOp,
	token.EQL: equalOp, token.NEQ: unequalOp, token.LAND: andOp, token.LOR: orOp,
}

func (c *compiler) term(node ast.Expr) (*term, error) {
	offset := int(node.Pos()) - 1
	switch n := node.(type) {
	case *ast.ParenExpr:
		return c.term(n.X)
	case *ast.BasicLit:
		if value, err := strconv.ParseFloat(n.Value, 64); err == nil {
			return &term{value: value}, nil
		}
	case *ast.Ident:
		return c.name(n.Name, offset)
	case *ast.UnaryExpr:
		if op, known := map[token.Token]opcode{token.ADD: addOp, token.SUB: subtractOp, token.NOT: equalOp}[n.Op]; known {
			return c.apply(op, &ast.BasicLit{Value: "0"}, n.X)
		}
	case *ast.BinaryExpr:
		op, known := operators[n.Op]
		if !known {
			return nil, c.errorAt(int(n.OpPos)-1, "%s is not an operator here", n.Op)
		}
		if n.Op == token.GTR || n.Op == token.GEQ {
			return c.apply(op, n.Y, n.X)
		}
		return c.apply(op, n.X, n.Y)
	case *ast.CallExpr:
		if name, ok := n.Fun.(*ast.Ident); ok && !n.Ellipsis.IsValid() {
			return c.call(name.Name, n.Args, offset)
		}
	}
	return nil, c.errorAt(offset, "expected a number, a name or a function")
}

func (c *compiler) name(name string, offset int) (*term, error) {
	if value, known := c.constants[name]; known {
		delete(c.unused, name)
		return &term{value: value}, nil
	}
	if name == meanTimeAlias {
		name = "pbar"
	}
	v := variables[name]
	if v == nil {
		known := slices.Concat(slices.Sorted(maps.Keys(variables)), slices.Sorted(maps.Keys(c.constants)))
		return nil, c.errorAt(offset, "unknown name %q; choose from %s, or define it in constants", name, strings.Join(known, ", "))
	}
	c.NeedsDueDates = c.NeedsDueDates || v.dueDates
	return &term{op: loadOp, load: v, live: v.live}, nil
}

var functions = map[string]struct {
	op        opcode
	arguments int // 0 for two or more
}{
	"min": {minOp, 0}, "max": {maxOp, 0}, "abs": {absOp, 1}, "sqrt": {sqrtOp, 1}, "exp": {expOp, 1}, "ln": {logOp, 1}, "log": {logOp, 1},
	"floor": {floorOp, 1}, "ceil": {ceilOp, 1}, "pow": {powOp, 2}, "ifelse": {selectOp, 3},
}

func (c *compiler) call(name string, args []ast.Expr, offset int) (*term, error) {
	switch f, known := functions[name]; {
	case !known:
		return nil, c.errorAt(offset, "unknown function %q; choose from %s", name, strings.Join(slices.Sorted(maps.Keys(functions)), ", "))
	case f.arguments == 0 && len(args) < 2:
		return nil, c.errorAt(offset, "%s takes two or more arguments", name)
	case f.arguments == 0 && len(args) > 2:
		return c.apply(f.op, args[0], &ast.CallExpr{Fun: &ast.Ident{Name: name}, Args: args[1:]})
	case f.arguments > 0 && len(args) != f.arguments:
		return nil, c.errorAt(offset, "%s takes %d, not %d arguments", name, f.arguments, len(args))
	default:
		return c.apply(f.op, args...)
	}
}

func (c *compiler) apply(op opcode, args ...ast.Expr) (*term, error) {
	t, constant := &term{op: op, costly: op >= sqrtOp}, true
	for _, arg := range args {
		operand, err := c.term(arg)
		if err != nil {
			return nil, err
		}
		t.args, t.live, t.costly = append(t.args, operand), t.live || operand.live, t.costly || operand.costly
		constant = constant && operand.op == constantOp
	}
	if constant {
		var p program
		p.emit(t)
		return &term{value: (&machine{program: p}).run(nowhere, one[:], true)[0]}, nil
	}
	return t, nil
}

// costlyFixedPart returns the first of the largest terms that are worth computing only once.
func costlyFixedPart(t *term) *term {
	if t.costly && !t.live {
		return t
	}
	for _, arg := range t.args {
		if part := costlyFixedPart(arg); part != nil {
			return part
		}
	}
	return nil
}
