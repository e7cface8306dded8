// Automock writes typed gomock mocks for the interfaces that a package's constructors and structs
// need. Each mock registers itself, so an automock container uses it from then on.
//
// Add it to a module, and run it:
//
//	go get -tool github.com/mockrig/mockrig/cmd/automock
//	go tool automock ./...
//
// Run it with -h for its flags.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/signal"
	"strings"

	"github.com/mockrig/mockrig/internal/gen"
)

const usage = `Usage: automock [flags] [packages]

Automock writes typed gomock mocks. With no flags, each package (default ".") gets
automock_gen_test.go, with a mock of every interface that its constructors and
structs need. A wildcard leaves out the packages that have no tests.

Flags:
  -types A,B     mock these interfaces only: names in the package, or path.Name;
                 A=FakeA calls the mock FakeA
  -all           mock every interface declared in the packages
  -out file      write one file for all the packages
  -package name  the package of that file (default: the one in its folder)
  -untyped       make EXPECT's methods return *gomock.Call, as plain mockgen does
  -tags a,b      build tags to load the packages with
  -check         write nothing; name the stale files and exit 1
  -v             list each mock and file

Examples:
  go tool automock ./...                          mocks beside each tested package
  go tool automock -check ./...                   in CI: are they up to date?
  go tool automock -types Repo,io.Reader          just these two
  go tool automock -all -out mocks/mocks.go ./... one shared package

Or, in any file of a package:
  //go:generate go tool automock
`

// The exit codes.
const (
	succeeded = iota
	failed
	misused
)

func main() { os.Exit(run(os.Args[1:], os.Stderr)) }

func run(args []string, stderr *os.File) int {
	dir, dirErr := os.Getwd()
	out := &console{w: stderr, dir: dir}
	options, err := parse(args, &out.verbose)
	switch {
	case errors.Is(err, flag.ErrHelp):
		out.write(usage)
		return succeeded
	case err != nil:
		out.fail(fmt.Errorf("%w\nrun automock -h for the flags and some examples", err))
		return misused
	case dirErr != nil:
		out.fail(dirErr)
		return failed
	}
	options.Dir = dir

	// An interrupt stops the go command too, and waits for a file that is being written.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if isTerminal(stderr) {
		defer out.showProgress()()
	}
	if err := gen.Run(ctx, options, out); err != nil {
		out.fail(err)
		return failed
	}
	return succeeded
}

func parse(args []string, verbose *bool) (gen.Options, error) {
	o := gen.Options{Names: map[string]string{}}
	flags := flag.NewFlagSet("automock", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.Func("types", "", func(list string) error { return addTypes(&o, list) })
	flags.BoolVar(&o.All, "all", false, "")
	flags.StringVar(&o.Out, "out", "", "")
	flags.StringVar(&o.Package, "package", "", "")
	flags.BoolVar(&o.Untyped, "untyped", false, "")
	flags.StringVar(&o.Tags, "tags", "", "")
	flags.BoolVar(&o.Check, "check", false, "")
	flags.BoolVar(verbose, "v", false, "")

	// Flags may follow packages: `automock ./... -check` must not write.
	for {
		if err := flags.Parse(args); err != nil {
			return o, err
		}
		if flags.NArg() == 0 {
			break
		}
		o.Patterns, args = append(o.Patterns, flags.Arg(0)), flags.Args()[1:]
	}

	switch {
	case o.All && len(o.Types) > 0:
		return o, errors.New("give -types or -all, not both")
	case o.Package != "" && o.Out == "":
		return o, errors.New("-package names the package of the -out file, so it needs -out")
	case o.Package != "" && (!token.IsIdentifier(o.Package) || o.Package == "_"):
		return o, fmt.Errorf("-package %q is not a package name", o.Package)
	case o.Out != "" && !strings.HasSuffix(o.Out, ".go"):
		return o, fmt.Errorf("-out %q is not a Go file; give one such as mocks/mocks.go", o.Out)
	}
	return o, nil
}

// addTypes reads one value of -types.
func addTypes(o *gen.Options, list string) error {
	entries := strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ' ' })
	if len(entries) == 0 {
		return errors.New("name at least one interface")
	}
	for _, entry := range entries {
		iface, name, renamed := strings.Cut(entry, "=")
		switch earlier := o.Names[iface]; {
		case !renamed:
		case iface == "" || name == "":
			return errors.New("write Repo=FakeRepo, with no spaces")
		case !token.IsIdentifier(name) || types.Universe.Lookup(name) != nil || name == "_" || name == "init" || name == "main":
			return fmt.Errorf("a mock cannot be called %q", name)
		case earlier != "" && earlier != name:
			return fmt.Errorf("the mock of %s cannot be called both %s and %s", iface, earlier, name)
		default:
			o.Names[iface] = name
		}
		o.Types = append(o.Types, iface)
	}
	return nil
}
