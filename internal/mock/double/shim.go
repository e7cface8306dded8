package double

import "github.com/mockrig/mockrig/internal/value/match"

func judge(wanted *match.Args, args []any) (fits bool, doubt string, err error) {
	fits, err = wanted.Match(args)
	return fits, "", err
}

func covers(wider, narrower *match.Args) bool {
	return wider.Any() || wider.String() == narrower.String()
}
