package flow

import (
	"go/ast"
	"go/token"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Words are the names and the strings in some code, and in the funcs and values of its module that it refers to.
// A string is kept with its quotes.
type Words map[string]bool

// Quoted reports whether one of the strings is, quotes and all, a part of text.
func (w Words) Quoted(text string) bool {
	for word := range w {
		if len(word) > len(`"ab"`) && word[0] == '"' && strings.Contains(text, word) {
			return true
		}
	}
	return false
}

// Have reports whether one of the strings has text in it.
func (w Words) Have(text string) bool {
	for word := range w {
		if word[0] == '"' && text != "" && strings.Contains(word, text) {
			return true
		}
	}
	return false
}

// spell reports whether a message could have been made from one of the strings, which may be a format.
func (w Words) spell(message string) bool {
	const telling = 5
	for word := range w {
		s, _ := strconv.Unquote(word)
		if start, _, _ := strings.Cut(s, "%"); len(start) >= telling && strings.Contains(message, start) || s != "" && s == message {
			return true
		}
	}
	return false
}

func (w Words) and(other Words) Words {
	both := Words{}
	maps.Copy(both, w)
	maps.Copy(both, other)
	return both
}

// wordsIn returns the words of the part of a node that lies between two positions, and how many nodes that took.
// It takes the nearest funcs first, and only so many: in a large module, everything leads to everything.
func (p *pkg) wordsIn(node ast.Node, from, to token.Pos) (w Words, cost int) {
	const mostFuncs = 60
	type code struct {
		*pkg
		ast.Node
	}
	w, queue := Words{}, []code{{p, node}}
	follow := func(in *pkg, n ast.Node) {
		if n != nil && len(queue) < mostFuncs && !slices.Contains(queue, code{in, n}) {
			queue = append(queue, code{in, n})
		}
	}
	for i := 0; i < len(queue); i++ { //nolint:intrange // the queue grows
		in := queue[i].pkg
		for n := range ast.Preorder(queue[i].Node) {
			if cost++; i == 0 && (n.Pos() < from || n.End() > to) {
				continue
			}
			switch n := n.(type) {
			case *ast.BasicLit:
				if s, err := strconv.Unquote(n.Value); err == nil && n.Kind == token.STRING {
					w[strconv.Quote(s)] = true
				}
			case *ast.Ident:
				w[n.Name] = true
				follow(in, in.values[n.Name])
			case *ast.SelectorExpr:
				if other := in.imported(n.X); other != nil {
					follow(other, other.values[n.Sel.Name])
				}
			case *ast.CallExpr:
				for _, fn := range in.targets(n) {
					follow(fn.pkg, fn.decl.Body)
				}
			}
		}
	}
	return w, cost
}

func (p *pkg) wordsOf(node ast.Node) Words {
	w, _ := p.wordsIn(node, node.Pos(), node.End())
	return w
}

// wordsIn is that of the package, at the cost of the walk's budget.
func (f *frame) wordsIn(node ast.Node, from, to token.Pos) Words {
	w, cost := f.pkg.wordsIn(node, from, to)
	f.Budget.spend(cost)
	return w
}

func (f *frame) wordsOf(node ast.Node) Words {
	if node == nil {
		return nil
	}
	return f.wordsIn(node, node.Pos(), node.End())
}
