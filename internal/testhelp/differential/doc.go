// Package differential has only a test: that run-time and generated mocks cannot be told apart, whatever a
// method's signature.
package differential
