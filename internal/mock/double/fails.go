package double

import "slices"

// Fails reports whether one of the script's fixed answers has an error.
func (s *Script) Fails() bool {
	i := s.Method.Error
	return i >= 0 && slices.ContainsFunc(s.answers, func(a answer) bool { return a.reply.shared != nil && a.reply.results[i] != nil })
}

// Says reports whether any of the script's answers gives results of its own, and whether any may use the arguments.
func (s *Script) Says() (results, arguments bool) {
	return slices.ContainsFunc(s.answers, func(a answer) bool { return !a.isOpen() }),
		slices.ContainsFunc(s.answers, func(a answer) bool { return len(a.steps) > 0 || a.do != nil })
}
