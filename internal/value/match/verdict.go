package match

import (
	"context"
	"errors"
	"fmt"
)

// A Verdict is one of the three outcomes of matching: the value fits, it differs, or that cannot be told.
// Only a value that differs is evidence that something did not happen. The zero Verdict is "differs".
type Verdict struct {
	fits  bool
	doubt string
}

// Sure returns the verdict of a comparison that saw all that it needed to.
func Sure(fits bool) Verdict { return Verdict{fits: fits} }

// CannotTell returns the third outcome. The text says what could not be seen, and then the remedy.
func CannotTell(format string, args ...any) Verdict {
	return Verdict{doubt: fmt.Sprintf(format, args...)}
}

// Fits reports whether the value is surely what is wanted.
func (v Verdict) Fits() bool { return v.fits }

// Differs reports whether the value is surely not what is wanted.
func (v Verdict) Differs() bool { return !v.fits && v.doubt == "" }

// Doubt returns why it cannot be told, or "" if it can.
func (v Verdict) Doubt() string { return v.doubt }

// And is the verdict on wanting both. One sure difference settles it, whatever else is in doubt.
func (v Verdict) And(w Verdict) Verdict {
	if v.fits || w.Differs() {
		return w
	}
	return v
}

// Or is the verdict on wanting either. One sure fit settles it, whatever else is in doubt.
func (v Verdict) Or(w Verdict) Verdict {
	if v.Differs() || w.fits {
		return w
	}
	return v
}

// About names the part of an event that a doubt is about.
func (v Verdict) About(part string) Verdict {
	if v.doubt != "" {
		v.doubt = part + ": " + v.doubt
	}
	return v
}

func (v Verdict) not() Verdict { return Verdict{fits: v.Differs(), doubt: v.doubt} }

// unsure turns a fit into a doubt, for a value that fits only if it is read more freely than was asked.
func (v Verdict) unsure(why string) Verdict {
	if v.fits {
		return Verdict{doubt: why}
	}
	return v
}

func (v Verdict) err() error {
	if v.doubt == "" {
		return nil
	}
	return errors.New(v.doubt)
}

// A setting is where a value comes from, and what rests on the verdict.
type setting struct {
	// loose is set for an attribute, which a library may have recorded in another type than it was given.
	loose bool
	// labels is set for an attribute of a library that keeps only text.
	labels bool
	// recorded is set for a copy on the timeline, which no matcher may change.
	recorded bool
	// careful is set where a difference would be taken as proof of absence. A look-alike, which is not the
	// wanted value but was probably meant by it, is then a doubt.
	careful bool
	// test is the test's own context, or nil if that is not known.
	test context.Context
	// answers are those of the test's mocks, or nil if they are not known.
	answers Answers
	// negated is set under an odd number of gomock.Not.
	negated bool
	// passed is the argument that a recorded one is the copy of, or nil if that is not known.
	passed any
}

// restsOnDifference reports whether a check could hold because the value differs, so that a matcher which is
// blind to the value must say so.
func (in setting) restsOnDifference() bool { return in.careful || in.negated }

// exact returns the setting for the parts of a value that is known to have its own type.
func (in setting) exact() setting {
	return setting{careful: in.careful, test: in.test, answers: in.answers}
}
