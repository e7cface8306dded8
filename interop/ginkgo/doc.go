// Package ginkgo tests mockrig under Ginkgo, whose GinkgoT cancels contexts and reports failures in ways of its own.
package ginkgo
