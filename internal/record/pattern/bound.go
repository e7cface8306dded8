package pattern

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// CutBound takes the attribute "le" from as, and returns it as the bound of a histogram's bucket.
func (as Attrs) CutBound() (bound float64, rest Attrs, err error) {
	i := slices.IndexFunc(as, func(a Attr) bool { return a.Key == "le" })
	if i < 0 {
		return 0, nil, errors.New(`buckets overlap, so they cannot be added up; name one by its bound, as in "le", 0.5`)
	}
	// Going through text reads "+Inf" too, and keeps the digits of a float32.
	want := as[i].Want
	if bound, err = strconv.ParseFloat(fmt.Sprint(want.raw), 64); err != nil || want.matcher || math.IsNaN(bound) {
		return 0, nil, fmt.Errorf(`the bound %s is not a number; give it in the metric's unit, as in "le", 0.5`, want)
	}
	return bound, slices.Delete(slices.Clone(as), i, i+1), nil
}

// Plain returns the value that is wanted, or false if a matcher is.
func (v Value) Plain() (any, bool) { return v.raw, !v.matcher }
