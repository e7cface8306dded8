package double

import "slices"

// Fails reports whether one of the script's fixed answers has an error.
func (s *Script) Fails() bool {
	i := s.Method.Error
	return i >= 0 && slices.ContainsFunc(s.answers, func(a answer) bool { return a.reply.shared != nil && a.reply.results[i] != nil })
}
