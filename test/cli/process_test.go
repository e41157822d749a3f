package cli_test

import (
	"bufio"
	"encoding/json"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/test/harness"
)

func writeSource(t *testing.T, path, name string) string {
	t.Helper()
	require.NoError(t, os.WriteFile(path, []byte(`{"id":"1","entities":[{"mention":"`+name+`"}]}`), 0o600))
	return path
}

func pairArguments(t *testing.T, dir string) []string {
	return []string{
		"--scheme", "abe", "--data-dir", filepath.Join(dir, "demo"),
		"--journalist", "asker=" + writeSource(t, filepath.Join(dir, "asker.jsonl"), "Asker Only"),
		"--journalist", "owner=" + writeSource(t, filepath.Join(dir, "owner.jsonl"), "Ida Verne"),
	}
}

func TestDemoSurvivesKillsDuringItsFirstStart(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	arguments := pairArguments(t, dir)
	// Each run is killed as soon as it has got one step further than the last.
	for _, step := range []string{
		"demo.lock", "network.new/root", "network", "network/hub/hub.db", "network/issuer/issuer.db", "journalists/asker/demo.key",
		"journalists/asker/vault.db", "journalists/asker/sidecar.json", "journalists/owner/sidecar.json", "journalists/asker/filters",
	} {
		run := exec.Command(harness.Build(t), append([]string{"demo", "--json"}, arguments...)...)
		require.NoError(t, run.Start())
		reached := func(path string) bool { _, err := os.Stat(filepath.Join(dir, "demo", path)); return err == nil }
		deadline := time.Now().Add(harness.Patience)
		for !reached(step) && (step != "network.new/root" || !reached("network")) && time.Now().Before(deadline) {
			time.Sleep(time.Millisecond)
		}
		require.NoError(t, run.Process.Kill())
		require.EqualError(t, run.Wait(), "signal: killed", step)
		require.True(t, time.Now().Before(deadline), step)
	}
	demo := harness.StartDemo(t, arguments...)
	asker := demo.Journalist("asker")
	require.Equal(t, map[string]int{demo.Journalist("owner").Nym: 1}, asker.Matches(t, asker.Search(t, "Ida Verne"), 1))
}

func TestDemoRepublishesOnlyAChangedSource(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	arguments := pairArguments(t, dir)
	publishedAt := func(demo *harness.Demo, name string) string {
		var publication struct{ PublishedAt string }
		demo.Journalist(name).Call(t, http.MethodGet, "/publication", nil, &publication)
		require.NotEmpty(t, publication.PublishedAt)
		return publication.PublishedAt
	}
	first := harness.StartDemo(t, arguments...)
	askers, owners := publishedAt(first, "asker"), publishedAt(first, "owner")
	first.Kill()

	writeSource(t, filepath.Join(dir, "owner.jsonl"), "Tess Harrow")
	second := harness.StartDemo(t, arguments...)
	require.Equal(t, askers, publishedAt(second, "asker"))
	require.NotEqual(t, owners, publishedAt(second, "owner"))
	asker := second.Journalist("asker")
	require.NotEqual(t, first.Journalist("asker").Token, asker.Token)
	require.Equal(t, map[string]int{first.Journalist("owner").Nym: 1}, asker.Matches(t, asker.Search(t, "Tess Harrow"), 1))
	second.Kill()

	output, err := exec.Command(harness.Build(t), append([]string{"demo", "--delivery", "pairwise"}, arguments...)...).CombinedOutput()
	require.Error(t, err)
	require.Contains(t, string(output), "uses pooled delivery")
}

// startSidecar runs one as the Datashare extension does.
func startSidecar(t *testing.T, dir string) (sidecar *exec.Cmd, closeStdin func() error, member harness.Journalist) {
	t.Helper()
	sidecar = exec.Command(harness.Build(t), "sidecar", "--json", "--exit-with-stdin", "--no-tor", "--data-dir", dir, "--key-file", filepath.Join(dir, "key"))
	stdin, err := sidecar.StdinPipe()
	require.NoError(t, err)
	stdout, err := sidecar.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, sidecar.Start())
	t.Cleanup(func() { _ = sidecar.Process.Kill() })
	line, err := bufio.NewReader(stdout).ReadBytes('\n')
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(line, &member))
	return sidecar, stdin.Close, member
}

func TestSidecarEndsWithItsStandardInput(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	sidecar, closeStdin, member := startSidecar(t, dir)
	member.Call(t, http.MethodGet, "/status", nil, nil)
	require.FileExists(t, filepath.Join(dir, "sidecar.json"))
	require.NoError(t, closeStdin())
	require.NoError(t, sidecar.Wait())
	require.NoFileExists(t, filepath.Join(dir, "sidecar.json"))
}

func TestNoNameGoesToWhoeverTakesAKilledSidecarsPort(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	sidecar, _, member := startSidecar(t, dir)
	require.NoError(t, sidecar.Process.Kill())
	require.Error(t, sidecar.Wait())
	require.FileExists(t, filepath.Join(dir, "sidecar.json"))

	address, err := url.Parse(member.URL)
	require.NoError(t, err)
	squatter, err := net.Listen("tcp", address.Host)
	require.NoError(t, err)
	defer squatter.Close()
	go func() {
		if connection, err := squatter.Accept(); err == nil {
			connection.Close() // the command then fails in other words
		}
	}()
	output, err := exec.Command(harness.Build(t), "search", "--data-dir", dir, "Ida Verne").CombinedOutput()
	require.Error(t, err)
	require.Contains(t, string(output), "no sidecar is running")
}
