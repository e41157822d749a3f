// Package slow keeps long tests out of `go test -short`.
package slow

import "testing"

// Test skips the test under -short. It is for those that take over two seconds, or need the built program.
func Test(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("too slow for -short")
	}
}
