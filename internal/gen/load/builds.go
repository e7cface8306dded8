package load

import (
	"go/ast"
	"go/build"
	"go/build/constraint"
	"go/version"
	"io"
	"slices"
	"strings"
)

const (
	// oldestGo is the oldest release that compiles mockrig, and so a generated file.
	oldestGo = "go1.24"
	// maxTags bounds the search for a build that a constraint leaves out, which doubles with each tag.
	maxTags = 12
)

// Conditions returns the build constraints that must all hold for the package called pkg to declare
// name. There are none for a name that every build has.
func (d *Directory) Conditions(pkg, name string) []constraint.Expr {
	var conditions []constraint.Expr
	var anyFile constraint.Expr
	for _, f := range d.files {
		if f.pkg != pkg || !slices.Contains(f.names, name) {
			continue
		}
		if len(f.conditions) == 0 {
			return nil
		}
		if anyFile == nil {
			conditions, anyFile = f.conditions, All(f.conditions)
		} else {
			anyFile = &constraint.OrExpr{X: anyFile, Y: All(f.conditions)}
			conditions = []constraint.Expr{anyFile}
		}
	}
	var needed []constraint.Expr
	for _, condition := range conditions {
		if rest, _ := withoutOldReleases(condition); rest != nil && !alwaysHolds(rest) {
			needed = append(needed, rest)
		}
	}
	return needed
}

// All returns the constraint that holds where all of a list do, or nil for an empty list.
func All(conditions []constraint.Expr) constraint.Expr {
	var all constraint.Expr
	for _, condition := range conditions {
		if all == nil {
			all = condition
		} else {
			all = &constraint.AndExpr{X: all, Y: condition}
		}
	}
	return all
}

// withoutOldReleases takes tags such as go1.18 for true. Left in, one would set the generated file's
// language version, and take away syntax that it uses. If nothing is left, value is the constraint's.
func withoutOldReleases(e constraint.Expr) (rest constraint.Expr, value bool) {
	// decisive is the value of one side that settles the whole.
	binary := func(x, y constraint.Expr, decisive bool, join func(x, y constraint.Expr) constraint.Expr) (constraint.Expr, bool) {
		x, xValue := withoutOldReleases(x)
		y, yValue := withoutOldReleases(y)
		switch {
		case x == nil && xValue == decisive, y == nil && yValue == decisive:
			return nil, decisive
		case x == nil:
			return y, yValue
		case y == nil:
			return x, false
		}
		return join(x, y), false
	}
	switch e := e.(type) {
	case *constraint.TagExpr:
		if version.IsValid(e.Tag) && version.Compare(e.Tag, oldestGo) <= 0 {
			return nil, true
		}
	case *constraint.NotExpr:
		inner, value := withoutOldReleases(e.X)
		if inner == nil {
			return nil, !value
		}
		// A constraint may not negate twice in a row.
		if not, ok := inner.(*constraint.NotExpr); ok {
			return not.X, false
		}
		return &constraint.NotExpr{X: inner}, false
	case *constraint.AndExpr:
		return binary(e.X, e.Y, false, func(x, y constraint.Expr) constraint.Expr { return &constraint.AndExpr{X: x, Y: y} })
	case *constraint.OrExpr:
		return binary(e.X, e.Y, true, func(x, y constraint.Expr) constraint.Expr { return &constraint.OrExpr{X: x, Y: y} })
	}
	return e, false
}

// alwaysHolds reports whether a constraint, such as unix || !unix, is known to let every build in.
func alwaysHolds(e constraint.Expr) bool {
	var tags []string
	e.Eval(func(tag string) bool { // Eval visits every tag
		if !slices.Contains(tags, tag) {
			tags = append(tags, tag)
		}
		return false
	})
	if len(tags) > maxTags {
		return false
	}
	for set := range 1 << len(tags) {
		if !e.Eval(func(tag string) bool { return set>>slices.Index(tags, tag)&1 == 1 }) {
			return false
		}
	}
	return true
}

// lineConditions returns a file's //go:build line or, if it has none, its lines in the older syntax.
func lineConditions(file *ast.File) []constraint.Expr {
	var older []constraint.Expr
	for _, group := range file.Comments {
		for _, comment := range group.List {
			expr, err := constraint.Parse(comment.Text)
			switch {
			case err != nil || comment.Pos() > file.Package:
			case constraint.IsGoBuild(comment.Text):
				return []constraint.Expr{expr}
			case group != file.Doc:
				older = append(older, expr)
			}
		}
	}
	return older
}

// nameConditions returns the constraints in a name such as poll_linux_arm64.go.
func nameConditions(name string) (conditions []constraint.Expr) {
	for _, tag := range nameTags(name) {
		conditions = append(conditions, &constraint.TagExpr{Tag: tag})
	}
	return conditions
}

// nameTags returns the architecture and the system that a file's name asks for, if any.
func nameTags(name string) []string {
	stem, _, _ := strings.Cut(name, ".")
	words := strings.Split(strings.TrimSuffix(stem, "_test"), "_")[1:]
	if len(words) == 0 || compiles("none", words...) {
		return nil
	}
	last := words[len(words)-1]
	if compiles(last, words...) {
		return []string{last}
	}
	return []string{last, words[len(words)-2]}
}

// apart reports whether the names of two files keep them from ever being compiled together.
func apart(a, b string) bool {
	isSystem := func(tag string) bool { return len(nameTags("x_"+tag+"_arm64.go")) == 2 }
	for _, x := range nameTags(a) {
		for _, y := range nameTags(b) {
			if isSystem(x) == isSystem(y) && !compiles(x, y) && !compiles(y, x) {
				return true
			}
		}
	}
	return false
}

// compiles reports whether a build with just one system or architecture takes a file whose name ends in
// these words. It asks go/build, which keeps the list of them, and knows that android is also linux.
func compiles(tag string, words ...string) bool {
	only := build.Context{GOOS: tag, GOARCH: "none", OpenFile: func(string) (io.ReadCloser, error) {
		return io.NopCloser(strings.NewReader("package p")), nil
	}}
	ok, _ := only.MatchFile("", "x_"+strings.Join(words, "_")+".go")
	return ok
}
