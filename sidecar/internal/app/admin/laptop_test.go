package admin

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/test/harness"
)

// laptop is a member with one document, which mentions her own name, and at most one conversation.
type laptop struct {
	*harness.Journalist
	shell     harness.Shell
	process   *harness.Process
	name, nym string
}

func newLaptop(t *testing.T, shell harness.Shell, name string) *laptop {
	document := fmt.Appendf(nil, `{"id":"1","entities":[{"mention":"%s Fictional"}]}`, name)
	require.NoError(t, os.WriteFile(filepath.Join(shell.Dir, name+".jsonl"), document, 0o600))
	l := &laptop{shell: shell, name: name}
	l.start(t)
	return l
}

func (l *laptop) start(t *testing.T) {
	l.process = l.shell.Start(t, strings.ReplaceAll("sidecar --json --no-tor --data-dir N --key-file N.key --source N.jsonl", "N", l.name))
	l.Journalist = l.process.Journalist(t)
}

type laptopStatus struct {
	Membership struct{ State, Nym string }
	Problems   []struct{ Code string }
}

func (l *laptop) status(t *testing.T) (status laptopStatus) {
	l.Call(t, http.MethodGet, "/status", nil, &status)
	return status
}

func (l *laptop) publish(t *testing.T) {
	harness.Eventually(t, l.name+"'s pseudonym", func() bool {
		l.nym = l.status(t).Membership.Nym
		return l.nym != ""
	})
	l.shell.Run(t, "publish --everything --yes --wait --data-dir "+l.name)
}

func (l *laptop) find(t *testing.T, owner *laptop) (search string) {
	search = l.Search(t, owner.name+" Fictional")
	harness.Eventually(t, l.name+" to find "+owner.name, func() bool {
		var result struct{ Matches []struct{ Nym string } }
		l.Call(t, http.MethodGet, "/searches/"+search, nil, &result)
		return len(result.Matches) == 1 && result.Matches[0].Nym == owner.nym
	})
	return search
}

func (l *laptop) writeTo(t *testing.T, owner *laptop, text string) {
	opening := map[string]string{"search": l.find(t, owner), "nym": owner.nym, "text": text}
	l.Call(t, http.MethodPost, "/conversations", opening, nil)
}

func (l *laptop) conversation(t *testing.T) (path string) {
	var list struct{ Conversations []struct{ ID string } }
	harness.Eventually(t, l.name+"'s conversation", func() bool {
		l.Call(t, http.MethodGet, "/conversations", nil, &list)
		return len(list.Conversations) == 1
	})
	return "/conversations/" + list.Conversations[0].ID
}

func (l *laptop) answer(t *testing.T, text string) {
	l.Call(t, http.MethodPost, l.conversation(t)+"/messages", map[string]string{"text": text}, nil)
}

func (l *laptop) awaitMessages(t *testing.T, texts ...string) {
	type message struct{ Text string }
	harness.Eventually(t, fmt.Sprintf("%s to hold %q", l.name, texts), func() bool {
		var held struct{ Messages []message }
		l.Call(t, http.MethodGet, l.conversation(t), nil, &held)
		return slices.EqualFunc(held.Messages, texts, func(m message, text string) bool { return m.Text == text })
	})
}
