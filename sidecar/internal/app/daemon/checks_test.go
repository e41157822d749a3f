package daemon

import (
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEveryCodeOfACheckIsDocumented(t *testing.T) {
	page, err := os.ReadFile("../../../../docs/programmers/checks.md")
	require.NoError(t, err)
	written := regexp.MustCompile(`(?:\.(?:ok|warning|failed|failedBy)\(|Code\w*(?::| +=) |StatusConflict, )"([a-z_]+)"`)
	for _, file := range []string{"checks.go", "doctor.go", "owntor.go", "route.go", "../cli/doctor.go", "../../platform/tor/status.go"} {
		source, err := os.ReadFile(file)
		require.NoError(t, err)
		codes := written.FindAllSubmatch(source, -1)
		assert.NotEmpty(t, codes, file)
		for _, code := range codes {
			assert.Contains(t, string(page), "`"+string(code[1])+"`")
		}
	}
}

func TestChecksHaveCodesAndParameters(t *testing.T) {
	var codes []string
	for _, check := range open(t, Route{NoTor: true}).diagnose(t.Context()) {
		codes = append(codes, check.Code)
	}
	assert.Equal(t, []string{"source_none", "tor_off", "not_joined", "clock_unknown", "vault_ok"}, codes)

	checks := Diagnose(t.Context(), Config{Dir: t.TempDir()}, 0)
	assert.Equal(t, "not_checked", checks[1].Code)
	assert.Equal(t, map[string]string{"cause": "vault"}, checks[1].Params)
	assert.Contains(t, checks[4].Params["reason"], "There is no vault")
}
