package assertions

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/typo"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/pattern"
	"github.com/mockrig/mockrig/internal/value/show"
)

// find returns the metrics of this name as one. Failing those, a histogram's name may have a suffix.
func find(all []journal.Metric, name string) (found journal.Metric, suffix string, ok bool) {
	for _, suffix := range journal.Suffixes {
		base, has := strings.CutSuffix(name, suffix)
		for _, metric := range all {
			if !has || metric.Name != base || suffix != "" && metric.Kind != journal.Histogram && metric.Kind != "" {
				continue
			}
			found.FixedLabels = metric.FixedLabels && (found.FixedLabels || !ok)
			found.Name, found.Kind, found.Labels, ok = base, metric.Kind, append(found.Labels, metric.Labels...), true
			for _, s := range metric.Series {
				if suffix == "_count" {
					s.Value = int64(s.Count)
				}
				found.Series = append(found.Series, s)
			}
		}
		if ok {
			return found, suffix, true
		}
	}
	return found, "", false
}

// inBucket gives each series of a histogram the count of one bucket as its value.
func inBucket(histogram journal.Metric, bound float64) *report.Failure {
	for i, s := range histogram.Series {
		buckets := append(slices.Clip(s.Buckets), journal.Bucket{Bound: math.Inf(1), Count: s.Count})
		at := slices.IndexFunc(buckets, func(b journal.Bucket) bool { return nearly(b.Bound, bound) })
		if at >= 0 {
			histogram.Series[i].Value = int64(buckets[at].Count)
			continue
		}
		f := report.Failf("the metric %s has no bucket with the bound %s", show.Text(histogram.Name), digits(bound))
		if len(s.Buckets) == 0 {
			return f.Linef("It has no fixed bounds, as a summary or a native histogram has none.")
		}
		var lines []string
		for _, b := range buckets {
			lines = append(lines, fmt.Sprintf("le=%s = %d", digits(b.Bound), b.Count))
		}
		return f.Section("Its buckets:", report.Shorten(lines, 30)...)
	}
	return nil
}

// nearly forgives a sum of fractions its rounding, so that 0.1 and 0.2 make 0.3.
func nearly(got, want float64) bool {
	return got == want || math.Abs(got) < 1e12 && math.Abs(got-want) <= 1e-13*math.Abs(got) // above that, it would reach whole units
}

// lacking returns a sentence about a wanted key that the metric cannot have, or seems to have under another name.
func lacking(metric journal.Metric, wanted pattern.Attrs) string {
	for _, a := range wanted {
		if slices.Contains(metric.Labels, a.Key) || slices.ContainsFunc(metric.Series, func(s journal.Series) bool { return a.In(s.Attrs) }) {
			continue
		}
		if metric.FixedLabels {
			labels := slices.Compact(slices.Sorted(slices.Values(metric.Labels)))
			if len(labels) == 0 {
				return fmt.Sprintf("It has no label %s, nor any other.", show.Value(a.Key))
			}
			return fmt.Sprintf("It has no label %s. Its labels are: %s.", show.Value(a.Key),
				show.List(len(labels), func(i int) string { return show.Text(labels[i]) }))
		}
		// In OpenTelemetry a key such as error.type comes only with an error, so its absence alone says nothing.
		for _, s := range metric.Series {
			for _, got := range s.Attrs {
				asked := slices.ContainsFunc(wanted, func(other pattern.Attr) bool { return other.Key == got.Key })
				if !asked && (misspelt(a.Key, got.Key) || misplaced(a.Want, got.Value)) {
					return fmt.Sprintf("No series has the attribute %s. Did you mean %s?", show.Value(a.Key), show.Value(got.Key))
				}
			}
		}
	}
	return ""
}

// misspelt reports whether two keys differ only in case, in punctuation, or by one slip of a letter.
func misspelt(a, b string) bool {
	only := func(keep func(rune) bool, key string) string {
		return strings.ToLower(strings.Join(strings.FieldsFunc(key, func(r rune) bool { return !keep(r) }), ""))
	}
	if only(unicode.IsDigit, a) != only(unicode.IsDigit, b) {
		return false // ipv4 and ipv6
	}
	a, b = only(unicode.IsLetter, a), only(unicode.IsLetter, b)
	swapped := slices.Equal(slices.Sorted(slices.Values([]rune(a))), slices.Sorted(slices.Values([]rune(b))))
	switch distance := typo.Distance(a, b); {
	case distance == 0:
		return true
	case max(len(a), len(b)) < 4: // rx and tx
		return false
	default:
		// In a short word, another letter makes another word: host and cost.
		return distance == 1 && (len(a) != len(b) || len(a) > 5) || distance == 2 && swapped
	}
}

// misplaced reports whether a recorded value is the wanted one, and is too particular to be so by chance.
func misplaced(want pattern.Value, got any) bool {
	value, plain := want.Plain()
	text := fmt.Sprint(got)
	return plain && len(text) > 2 && !slices.Contains([]string{"true", "false", "yes"}, text) && fmt.Sprint(value) == text
}
