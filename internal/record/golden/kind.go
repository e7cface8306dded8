package golden

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mockrig/mockrig/internal/lazy"
	"github.com/mockrig/mockrig/internal/value/show"
)

// A kind is what a placeholder may stand for.
type kind struct {
	name string
	// accepts is nil for a kind that only its place in the line limits.
	accepts func(value string, p Period) bool
	// unique is set if two long values of the kind are never the same by chance.
	unique bool
}

func whole(form string) lazy.Form { return lazy.Regexp(`^(?:` + form + `)$`) }

var (
	forms = map[string]lazy.Form{
		"uuid":     whole(uuidForm),
		"time":     whole(timeForm),
		"date":     whole(dateForm + `|\d{8}`),
		"clock":    whole(clockForm),
		"int":      whole(`-?\d+`),
		"number":   whole(`-?\d+(\.\d+)?([eE][+-]?\d+)?`),
		"duration": whole(`-?(\d+(\.\d+)?(ns|µs|us|ms|s|m|h))+`),
		"long":     whole(`-?[1-9]\d{6,}`),
		"port":     whole(`[1-9]\d{3,4}`),
		"address":  whole(`0x[0-9a-f]+`),
		"digits":   whole(`\d+`),
		"hex":      whole(`[0-9a-fA-F]+`),
		"token":    whole(`[\w+/=.~-]+`),
		"bytes":    whole(digestForm),
	}
	sized = lazy.Regexp(`^(digits|hex|token|bytes)(\d{1,9})$`)
)

const kindNames = "uuid, int, long, number, digits6, hex32, token, bytes16, duration, ~1h, time, now+1h, unix, date, clock, address, port, tmp, cwd, text, optional or a|b"

func kindNamed(name string) (kind, error) {
	k := kind{name: name, unique: slices.Contains([]string{"uuid", "hex", "token", "int", "long"}, name)}
	is := func(accepts func(string) bool) (kind, error) {
		k.accepts = func(value string, _ Period) bool { return accepts(value) }
		return k, nil
	}
	switch {
	case name == "" || name == "text" || name == "optional":
		return k, nil
	case forms[name] != nil:
		return is(func(v string) bool { return forms[name]().MatchString(v) && !isUnset(name, v) })
	case strings.Contains(name, asOf):
		if k.accepts = movesWithClock(name); k.accepts == nil {
			return k, fmt.Errorf("%q is not a date or time, and when it was seen, as in 2024-05-31%s2024-05-01T10:00Z", name, asOf)
		}
		return k, nil
	case strings.HasSuffix(name, anyZone):
		return is(func(v string) bool { return inUTC(v) == inUTC(strings.TrimSuffix(name, anyZone)) })
	case name == "tmp":
		return is(func(v string) bool { return v != "" && currentPlaces().temp(v) == len(v) })
	case name == "cwd":
		return is(func(v string) bool { return v == inQuotes(startedIn) })
	case strings.Contains(name, "|"):
		words := strings.Split(strings.TrimPrefix(name, eachOf), "|")
		return is(func(v string) bool { return slices.Contains(words, v) })
	case withinSpan(name) != nil:
		k.accepts = withinSpan(name)
		return k, nil
	}
	if parts := sized().FindStringSubmatch(name); parts != nil {
		size, _ := strconv.Atoi(parts[2])
		k.unique = parts[1] != "digits"
		if parts[1] == "bytes" {
			return is(func(v string) bool { return sizeOf(v) == size && !isUnset("bytes", v) })
		}
		return is(func(v string) bool {
			return len(v) == size && forms[parts[1]]().MatchString(v) && !isUnset(parts[1], v)
		})
	}
	if parts := relative().FindStringSubmatch(name); parts != nil {
		if offset, err := time.ParseDuration(parts[3]); err == nil || parts[3] == "" {
			k.accepts = func(v string, p Period) bool {
				if parts[1] != "" {
					p = p.wide()
				}
				return p.holds(v, parts[2], offset)
			}
			return k, nil
		}
	}
	return k, fmt.Errorf("%q is no kind of placeholder; leave it out, or use one such as %s", name, kindNames)
}

// isUnset reports whether a value of this form is what code gives that has forgotten to make one: the nil UUID, the
// zero time, or a buffer that nothing filled. Each is too long to come about by chance.
func isUnset(form, value string) bool {
	const fewestBytes, fewestSigns, mostBytes = 6, 10, 1 << 20
	switch form {
	case "time", "date":
		return strings.HasPrefix(value, "0001-01-01")
	case "bytes":
		size := sizeOf(value)
		return size >= fewestBytes && size <= mostBytes && value == show.Digest(string(make([]byte, size)))
	case "uuid", "hex", "token", "digits":
		return len(value) >= fewestSigns && strings.Trim(value, value[:1]+"-=") == ""
	}
	return false
}

// sizeOf returns how many bytes a digest or a quoted text stands for. Random bytes may happen to be text.
func sizeOf(value string) int {
	if parts := forms["bytes"]().FindStringSubmatch(value); parts != nil {
		size, _ := strconv.Atoi(parts[1])
		return size
	}
	text, _ := unescape(value, len(value))
	return len(text)
}

// standsAlone reports whether no other placeholder may have this value.
func (k kind) standsAlone(value string) bool {
	const shortest, shortestNumber = 8, 15
	return k.unique && len(value) >= shortest && (k.name != "int" && k.name != "long" || len(value) >= shortestNumber)
}

// claim returns what a placeholder takes for itself with this value, so that none with another number can have it.
// That is "" if it takes nothing.
func (k kind) claim(value string) string {
	switch {
	case strings.HasPrefix(k.name, eachOf):
		return k.name + "\n" + value
	case k.standsAlone(value):
		return value
	}
	return ""
}

// ends returns where a value of the kind that starts at a position of line could end, the nearest first. No
// value reaches out of its quotes or brackets, so none can swallow the arguments or results beside it.
func (k kind) ends(line string, at int) (ends []int) {
	quoted := quotedAt(line, at)
	inner, depth := false, 0
	if quoted && k.name == "" || k.name == "optional" {
		ends = append(ends, at)
	}
	for i := at; i < len(line); {
		switch c := line[i]; {
		case c == '\\':
			i += max(1, len(escaped().FindString(line[i:min(len(line), i+10)]))) - 1
		case c == '"' && quoted:
			return ends
		case c == '"':
			inner = !inner
		case quoted || inner:
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			if depth--; depth < 0 {
				return ends
			}
		case (c == ' ' || c == ',') && depth == 0 && k.name == "":
			return ends
		}
		if i++; depth == 0 && !inner {
			ends = append(ends, i)
		}
	}
	return ends
}
