// Package injectors gives the same constructors to mockrig and to dig, fx and wire, and compares what they build.
package injectors
