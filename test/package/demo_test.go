//go:build extension

package packaged

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/datashare-network/datashare-network/test/harness"
)

const module = "github.com/datashare-network/datashare-network"

// collection writes one document that holds a fictional name.
func collection(t *testing.T, name string) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "collection.jsonl")
	check(t, os.WriteFile(file, fmt.Appendf(nil, `{"id":"1","entities":[{"mention":%q,"category":"PERSON"}]}`+"\n", name), 0o600))
	return file
}

// demoElsewhere runs the demo in an empty folder, with no Go and no home to lean on.
func demoElsewhere(t *testing.T, binary string, arguments ...string) []*harness.Journalist {
	t.Helper()
	command := exec.Command(binary, append([]string{"demo", "--json"}, arguments...)...)
	command.Dir = t.TempDir()
	command.Env = []string{"HOME=" + command.Dir, "TMPDIR=" + command.Dir}
	var demo harness.Demo
	start(t, command, &demo)
	return demo.Journalists
}

// checkSampleDemo needs the embedded sample, page and protocol to have come along.
func checkSampleDemo(t *testing.T, binary string) {
	t.Helper()
	journalists := demoElsewhere(t, binary)
	for path, text := range map[string]string{"/": "page.js", "/page.js": "Datashare"} {
		page, err := client.Get(journalists[0].URL + path)
		check(t, err)
		wantAll(t, string(must(io.ReadAll(page.Body))), text)
		check(t, page.Body.Close())
	}
	var known struct{ Names []struct{ Name string } }
	for letter := 'a'; letter <= 'z' && len(known.Names) == 0; letter++ {
		journalists[1].Call(t, "POST", "/suggestions", map[string]string{"prefix": string(letter)}, &known)
	}
	if len(known.Names) == 0 {
		t.Fatal("the sample has no names")
	}
	search := journalists[0].Search(t, known.Names[0].Name)
	if matches := journalists[0].Matches(t, search, len(journalists)-1); matches[journalists[1].Nym] == 0 {
		t.Errorf("%s was not found at its owner's: %v", known.Names[0].Name, matches)
	}
}

func TestDemoRunsFromThePackage(t *testing.T) {
	binary := unpack(t, released(t, "*"+platform+".tar.gz")) + "/datashare-network"
	if got := run(t, exec.Command(binary, "--version")); got != version(t) {
		t.Errorf("the binary's version is %q", got)
	}
	checkSampleDemo(t, binary)
}

// Git is told to find the module's public URL in this repository, so only what is committed counts.
func TestDemoRunsWhenInstalledFromAGitURL(t *testing.T) {
	folder := t.TempDir()
	commit := run(t, exec.Command("git", "rev-parse", "HEAD"))
	run(t, exec.Command("git", "init", "--quiet", "--bare", "--initial-branch=main", folder+"/remote"))
	run(t, exec.Command("git", "-C", folder+"/remote", "fetch", "--quiet", "--update-shallow", must(filepath.Abs(root)), commit+":refs/heads/main"))

	// -trimpath shares the compiled dependencies with scripts/package.
	command := exec.Command("go", "install", "-trimpath", module+"/sidecar/cmd/datashare-network@"+commit)
	command.Dir = folder
	command.Env = append(os.Environ(), "GOBIN="+folder, "CGO_ENABLED=0", "GOFLAGS=", "GOSUMDB=off", "GONOPROXY=github.com/datashare-network",
		"GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url.file://"+folder+"/remote.insteadOf", "GIT_CONFIG_VALUE_0=https://"+module)
	run(t, command)
	checkSampleDemo(t, folder+"/datashare-network")
}

func TestSearchAndConversationThroughTheExtension(t *testing.T) {
	journalists := demoElsewhere(t, bareBinary(t),
		"--journalist", "ana="+collection(t, "Odile Marrowby"), "--journalist", "ben="+collection(t, "Зоя Вымыслова"))
	ana, ben, folder := journalists[0], journalists[1], t.TempDir()
	announce(t, folder, ana.URL, ana.Token)
	h := startHost(t, install(t, nil), "networkAttachDir="+folder)
	h.awaitRunning(t)

	h.call("POST /v1/searches", `{"names":[" "]}`).want(t, 400, `"status":422`, "bad_names")
	search := h.call("POST /v1/searches", `{"names":["Зоя Вымыслова"]}`).want(t, 201).id()
	h.await(t, "GET /v1/searches/"+search, `"answered":1`).want(t, 200, ben.Nym, `"documents":1`)
	conversation := h.call("POST /v1/conversations", fmt.Sprintf(`{"search":%q,"nym":%q,"text":"Shall we talk?"}`, search, ben.Nym)).want(t, 201).id()
	var inbox struct{ Conversations []struct{ ID string } }
	harness.Eventually(t, "the message", func() bool {
		ben.Call(t, "GET", "/conversations", nil, &inbox)
		return len(inbox.Conversations) > 0
	})
	ben.Call(t, "POST", "/conversations/"+inbox.Conversations[0].ID+"/messages", map[string]string{"text": "نعم، غدًا"}, nil)
	h.await(t, "GET /v1/conversations/"+conversation, "نعم، غدًا")
	h.call("DELETE /v1/conversations/"+conversation, "").want(t, 204)
	h.call("GET /v1/conversations/"+conversation, "").want(t, 404, `"detail"`)
	wantNone(t, h.log(), ana.Token, "Shall we talk", "Зоя")
}
