// Package oidc runs the real OpenID Connect providers of provider.ts, and plays the journalist's browser.
package oidc

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Providers are the two providers' addresses.
type Providers struct{ GroupsInIDToken, GroupsInUserInfo string }

// Start runs the providers until the test ends.
func Start(t *testing.T) (addresses Providers) {
	_, source, _, _ := runtime.Caller(0)
	command := exec.Command("node", filepath.Join(filepath.Dir(source), "dist", "provider.js"))
	input, err := command.StdinPipe()
	require.NoError(t, err)
	output, err := command.StdoutPipe()
	require.NoError(t, err)
	var complaints bytes.Buffer
	command.Stderr = &complaints
	require.NoError(t, command.Start())
	t.Cleanup(func() { assert.NoError(t, errors.Join(input.Close(), command.Wait()), "%s", &complaints) })
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if json.Unmarshal(lines.Bytes(), &addresses) == nil {
			return addresses
		}
	}
	t.Fatal("the provider did not start: run scripts/test oidc")
	return addresses
}

// Browse signs in and consents at the provider's pages, and returns where it sends the browser.
func Browse(t *testing.T, page, account string) *url.URL {
	jar, err := cookiejar.New(nil)
	require.NoError(t, err)
	browser := &http.Client{Jar: jar, CheckRedirect: func(next *http.Request, _ []*http.Request) error {
		if next.URL.Path == "/sign-in/callback" {
			return http.ErrUseLastResponse
		}
		return nil
	}}
	response, err := browser.Get(page)
	require.NoError(t, err)
	require.NoError(t, response.Body.Close())
	for _, form := range []url.Values{{"prompt": {"login"}, "login": {account}}, {"prompt": {"consent"}}} {
		require.Equal(t, http.StatusOK, response.StatusCode)
		response, err = browser.PostForm(response.Request.URL.String(), form)
		require.NoError(t, err)
		require.NoError(t, response.Body.Close())
	}
	callback, err := response.Location()
	require.NoError(t, err)
	return callback
}
