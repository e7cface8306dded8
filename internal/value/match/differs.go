package match

// DiffersIn reports whether the ith of a call's arguments, counted from 0 with the context, is not as wanted.
func (a *Args) DiffersIn(got []any, i int) bool {
	listed := i - a.skip
	return listed >= 0 && listed < len(a.listed) && i < len(got) && a.arg(listed, got).Distance(got[i]) > 0
}
