package flow

import (
	"go/ast"
	"go/token"
	"maps"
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

// wordsIn returns the words of the part of a node that lies between two positions.
func (p *pkg) wordsIn(node ast.Node, from, to token.Pos) Words {
	w := Words{}
	p.collect(w, node, from, to)
	return w
}

func (p *pkg) wordsOf(node ast.Node) Words {
	if node == nil {
		return nil
	}
	return p.wordsIn(node, node.Pos(), node.End())
}

func (p *pkg) collect(w Words, node ast.Node, from, to token.Pos) {
	follow := func(in *pkg, n ast.Node) {
		if key := in.positions.Position(n.Pos()).String(); !w[key] {
			w[key] = true
			in.collect(w, n, n.Pos(), n.End())
		}
	}
	for n := range ast.Preorder(node) {
		if n.Pos() < from || n.End() > to {
			continue
		}
		switch n := n.(type) {
		case *ast.BasicLit:
			if s, err := strconv.Unquote(n.Value); err == nil && n.Kind == token.STRING {
				w[strconv.Quote(s)] = true
			}
		case *ast.Ident:
			if w[n.Name] = true; p.values[n.Name] != nil {
				follow(p, p.values[n.Name])
			}
		case *ast.SelectorExpr:
			if other := p.imported(n.X); other != nil && other.values[n.Sel.Name] != nil {
				follow(other, other.values[n.Sel.Name])
			}
		case *ast.CallExpr:
			for _, fn := range p.targets(n) {
				follow(fn.pkg, fn.decl.Body)
			}
		}
	}
}
