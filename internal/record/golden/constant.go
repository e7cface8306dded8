package golden

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mockrig/mockrig/internal/lazy"
)

var heapAddress = whole(`0x[0-9a-f]{10,12}`)

// constant returns a text that did not vary, with placeholders for what will on another day or machine.
func (l *learner) constant(text string) (found line) {
	places := currentPlaces()
	parts := tokens(text)
	start := 0
	apart := 0 // how many have come of a year, a month and a day that stand apart
	for i, token := range parts {
		// A date may follow a word with nothing between.
		word := ""
		if joined := prefixed().FindStringSubmatch(token); joined != nil && len(joined[2]) >= len("060102") && joined[3] == "" {
			word, token = joined[1], joined[2]
		}
		name, ok := l.clockOfConstant(token, &apart)
		switch {
		case ok:
		case isLocal(token):
			name = inUTC(token) + anyZone
		case places.work(token) > 0:
			name = "cwd"
		case places.temp(token) > 0:
			name = "tmp"
		case heapAddress().MatchString(token):
			name = "address"
		default:
			continue
		}
		found = found.plus(piece{text: strings.Join(parts[start:i], "") + word}).plus(l.hole(name, slices.Repeat([]string{token}, len(l.runs)))...)
		start = i + 1
	}
	return found.plus(piece{text: strings.Join(parts[start:], "")})
}

var roundDistance = lazy.Regexp(`^~[a-z]+([+-]\d{1,2}[hm])?$`)

func (l *learner) clockOfConstant(token string, apart *int) (kind string, ok bool) {
	period := l.runs[0].Period
	now := period.To
	if period.isFake() {
		now = period.Process
	}
	if token[0] >= '0' && token[0] <= '9' {
		n, _ := strconv.Atoi(token)
		switch parts := [][]int{datePartsOf(now.UTC()), datePartsOf(now.Local())}; {
		case n == parts[0][0] || n == parts[1][0]:
			*apart = 1
		case *apart > 0 && *apart < len(parts[0]) && (n == parts[0][*apart] || n == parts[1][*apart]):
			*apart++
			return token + asOf + now.Local().Format(seenLayout), len(token) <= len("01")
		default:
			*apart = 0
		}
	}
	if kind, ok = slowClockKind(token, now.Local()); ok {
		return kind, true
	}
	// With no second process, a time that the test read once does not vary. Only a round distance gives it away.
	if slices.ContainsFunc(l.runs, func(run Run) bool { return run.Origin == Restarted }) || len(token) < len("1700000000") {
		return "", false
	}
	kind, ok = clockKind([]string{token}, l.runs[:1])
	return kind, ok && roundDistance().MatchString(kind)
}

func datePartsOf(t time.Time) []int { return []int{t.Year(), int(t.Month()), t.Day()} }
