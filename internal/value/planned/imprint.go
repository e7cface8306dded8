package planned

import (
	"math"
	"reflect"
	"time"

	"github.com/mockrig/mockrig/internal/value/shape"
)

const (
	// mostMarks bounds the size of an imprint, and the time lost on a value that turns out not to fit it.
	mostMarks = 200
	// longestText leaves out the strings that package snapshot counts by their address.
	longestText = 255
)

// An Imprint is what a copy holds, taken out of it once, so that a later value is compared with the copy by
// reading only that value. It is stricter than [Comparer.Equal], since a time's zone and a zero's sign count.
// It reads no more of a value than copying would.
type Imprint struct {
	step   step // giveUp stands for nil
	index  int  // of a field
	number uint64
	text   string
	parts  []Imprint
	time   *time.Time
	typ    reflect.Type  // of an interface's content
	key    reflect.Value // of a map's entry
}

// byAddress is the step for a pointer that a copy does not follow. The copy keeps its target alive.
const byAddress = byContent + 1

var (
	exact    Comparer
	timeType = reflect.TypeFor[time.Time]()
)

// ImprintOf returns the imprint of a whole copy that package snapshot made, which must outlive it. It returns
// nil for a large value, and for one that is not plain data.
func ImprintOf(copied any) *Imprint {
	m, left := new(Imprint), press(mostMarks)
	if !left.content(m, reflect.ValueOf(copied)) {
		return nil
	}
	return m
}

// A press makes one imprint. It is the number of parts that the imprint may still have.
type press int

func (left *press) parts(m *Imprint, n int) bool {
	if *left -= press(n); *left >= 0 {
		m.parts = make([]Imprint, n)
	}
	return *left >= 0
}

func (left *press) content(m *Imprint, v reflect.Value) bool {
	if !v.IsValid() {
		return true
	}
	m.step, m.typ = byContent, v.Type()
	return left.parts(m, 1) && left.take(&m.parts[0], exact.planOf(m.typ), v)
}

func (left *press) take(m *Imprint, p *plan, v reflect.Value) bool {
	if shape.IsNil(v) {
		return true
	}
	switch m.step = p.step; p.step {
	case asBool, asInt, asUint, asFloat:
		m.number = bitsOf(p.step, v)
	case asString:
		m.text = v.String()
	case asBytes:
		if *left -= press(v.Len() / bytesInStep); *left >= 0 {
			m.text = string(v.Bytes())
		}
		return *left >= 0
	case asTime, byFields:
		if p.Go == timeType && v.CanInterface() {
			at := shape.TimeOf(v)
			m.time = &at
			return true
		}
		return left.fields(m, p, v)
	case byContent:
		return left.content(m, v.Elem())
	case byPointer:
		return left.parts(m, 1) && left.take(&m.parts[0], exact.elemOf(p), v.Elem())
	case byElements:
		ok := left.parts(m, v.Len())
		for i := 0; ok && i < len(m.parts); i++ {
			ok = left.take(&m.parts[i], exact.elemOf(p), v.Index(i))
		}
		return ok
	case byEntries:
		ok := left.parts(m, v.Len())
		for i, it := 0, v.MapRange(); ok && it.Next(); i++ {
			m.parts[i].key = it.Key()
			ok = left.take(&m.parts[i], exact.elemOf(p), it.Value())
		}
		return ok
	default:
		if p.Kind == reflect.Pointer && !p.Data() {
			m.step, m.number = byAddress, uint64(v.Pointer())
			return true
		}
		m.step = byFields // of which a value with no size has none
		return p.Size == 0
	}
	return len(m.text) <= longestText
}

// fields takes a time that reflect will not hand out as the struct that it is, whose zone goes by its address.
func (left *press) fields(m *Imprint, p *plan, v reflect.Value) bool {
	m.step = byFields
	ok := left.parts(m, len(p.Fields))
	for i := 0; ok && i < len(m.parts); i++ {
		f := &p.Fields[i]
		m.parts[i].index = f.Index
		ok = (!f.Shared || v.Field(f.Index).IsNil()) && left.take(&m.parts[i], exact.planOf(f.Type.Go), v.Field(f.Index))
	}
	return ok
}

func bitsOf(s step, v reflect.Value) uint64 {
	switch {
	case s == asInt:
		return uint64(v.Int()) //nolint:gosec // only the bits matter
	case s == asUint:
		return v.Uint()
	case s == asFloat:
		return math.Float64bits(v.Float())
	case v.Bool():
		return 1
	}
	return 0
}

// Fits reports whether the copy would serve as a copy of v. The nil Imprint fits nothing.
func (m *Imprint) Fits(v any) bool {
	return m != nil && m.typ == reflect.TypeOf(v) && (v == nil || m.parts[0].fits(reflect.ValueOf(v)))
}

func (m *Imprint) fits(v reflect.Value) bool {
	switch m.step {
	case giveUp:
		return v.IsNil()
	case asString:
		return v.String() == m.text
	case asBytes:
		return !v.IsNil() && string(v.Bytes()) == m.text
	case asTime:
		return shape.TimeOf(v) == *m.time //nolint:staticcheck // the zone counts
	case byAddress:
		return uint64(v.Pointer()) == m.number
	case byPointer:
		return !v.IsNil() && m.parts[0].fits(v.Elem())
	case byContent:
		return !v.IsNil() && v.Elem().Type() == m.typ && m.parts[0].fits(v.Elem())
	case byFields:
		return m.fitsFields(v)
	case byElements, byEntries:
		return m.fitsElements(v)
	}
	return bitsOf(m.step, v) == m.number
}

func (m *Imprint) fitsFields(v reflect.Value) bool {
	for i := range m.parts {
		part, fits := &m.parts[i], false
		// The commonest fields are compared in place, since a call costs more than they do.
		switch f := v.Field(part.index); part.step {
		case asString:
			fits = f.String() == part.text
		case asInt:
			fits = uint64(f.Int()) == part.number //nolint:gosec // only the bits matter
		default:
			fits = part.fits(f)
		}
		if !fits {
			return false
		}
	}
	return true
}

func (m *Imprint) fitsElements(v reflect.Value) bool {
	if v.Len() != len(m.parts) || len(m.parts) == 0 && shape.IsNil(v) {
		return false
	}
	var texts map[string]string // which is read without reflect, as in [walk.entries]
	if m.step == byEntries && v.CanInterface() {
		texts, _ = v.Interface().(map[string]string)
	}
	for i := range m.parts {
		part, fits := &m.parts[i], false
		switch {
		case m.step == byElements:
			fits = part.fits(v.Index(i))
		case texts != nil:
			text, ok := texts[part.key.String()]
			fits = ok && text == part.text
		default:
			entry := v.MapIndex(part.key)
			fits = entry.IsValid() && part.fits(entry)
		}
		if !fits {
			return false
		}
	}
	return true
}
