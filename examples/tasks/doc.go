// Package tasks has the code of docs/recipes.md. Each of its test files holds a few lines to test, and their tests.
package tasks
