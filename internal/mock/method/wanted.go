package method

// A Rewrite puts what a test wants of a call's ith argument, counted from 0 with the context, into the form
// in which such arguments arrive. If part is set, want is text to look for inside the argument. Given a
// reflect.Type, it returns nil if no argument arrives as that type.
type Rewrite func(i int, want any, part bool) any

// rewrites is written only while packages are initialised.
var rewrites = map[*Method]Rewrite{}

// SetRewrite is for a method whose arguments a fake normalises. Call it only from an init func.
func (m *Method) SetRewrite(r Rewrite) { rewrites[m] = r }

// Rewrite returns nil for all but a few methods.
func (m *Method) Rewrite() Rewrite { return rewrites[m] }
