package api_test

import (
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/test/harness"
)

// These documents are fictional.
const documents = `
{"id":"memo","project":"leak","title":"Memo","path":"/leak/mail/1.eml","tags":["checked"],"entities":[{"mention":"Ida Verne","category":"PERSON"},{"mention":"Quillon Marsh","category":"PERSON"}]}
{"id":"note","project":"leak","entities":[{"mention":"Ida Verne","category":"PERSON"},{"mention":"Sam Deepwell","category":"PERSON"}]}
{"id":"blank","project":"empty","entities":[]}
`

func TestSidecarsKeepToTheSpecification(t *testing.T) {
	spec, dir := loadSpecification(t), t.TempDir()
	source := filepath.Join(dir, "documents.jsonl")
	require.NoError(t, os.WriteFile(source, []byte(documents), 0o600))
	demo := harness.StartDemo(t, "--scheme", "abe", "--journalist", "asker="+source, "--unjoined", "owner="+source, "--unjoined", "stranger="+source)
	as := func(t *testing.T, name string) caller { return caller{t, spec, demo.Journalist(name)} }

	var live liveValues
	journey := t.Run("a journey", func(t *testing.T) {
		asker, owner := as(t, "asker"), as(t, "owner")
		joinAndShare(t, owner)
		live = searchAndTalk(t, asker, owner)
		listAndWatch(t, asker, owner)
	})
	require.True(t, journey)
	t.Run("generated requests before joining", func(t *testing.T) { bombard(as(t, "stranger"), live, 1) })
	t.Run("generated requests to a member", func(t *testing.T) { bombard(as(t, "asker"), live, 2) })
	t.Run("revocation", func(t *testing.T) {
		asker, owner := as(t, "asker"), as(t, "owner")
		owner.call("revoke", "", nil)
		owner.until("getStatus", "", "revoked", "membership", "state")
		require.Equal(t, "none", owner.call("getPublication", "", nil)["state"])
		owner.refused("revoked", "publish", "", object{"selection": object{"everything": true}})
		asker.until("listMembers", "", "owner", "members", 0, "revokedBecause")
		bombard(owner, live, 3)
	})
	t.Run("every operation needs the token", func(t *testing.T) {
		intruder := caller{t, spec, &harness.Journalist{URL: demo.Journalist("asker").URL, Token: demo.Journalist("owner").Token}}
		for operation := range spec.routes {
			status, _ := intruder.send(operation, "1", []byte("{}"))
			require.Equal(t, http.StatusUnauthorized, status, operation)
		}
	})
	for operation := range spec.routes {
		require.True(t, spec.succeeded[operation], "%s never succeeded", operation)
	}
	require.NotContains(t, demo.Log(), "ERROR")
}

func joinAndShare(t *testing.T, owner caller) {
	require.Equal(t, "none", at(owner.call("getStatus", "", nil), "membership", "state"))
	owner.refused("not_joined", "publish", "", object{"selection": object{"everything": true}})
	owner.call("join", "", object{"invitation": owner.Invitation})
	owner.Nym = at(owner.until("getStatus", "", "member", "membership", "state"), "membership", "nym").(string)
	owner.call("refresh", "", nil)
	owner.call("createTicket", "", nil)
	owner.call("getRecoveryCode", "", nil)
	owner.call("dismissProblem", "missed_history", nil)
	require.Len(t, owner.call("runChecks", "", nil)["checks"], 5)
	owner.refused("tor_not_ours", "putBridges", "", object{"text": "127.0.0.1:1"})
	owner.call("putBridges", "", object{"text": ""})
	require.Empty(t, owner.call("getBridges", "", nil)["lines"])
	owner.call("putSettings", "", object{"paused": false, "dailyCap": 500, "expireAfterSeconds": 0})
	require.Equal(t, 500.0, owner.call("getSettings", "", nil)["dailyCap"])

	require.Equal(t, "checked", at(owner.call("getCatalog", "", nil), "projects", 1, "tags", 0, "value"))
	require.Equal(t, "Quillon Marsh", at(owner.call("suggestNames", "", object{"prefix": "qui"}), "names", 0, "name"))
	require.Len(t, owner.call("getDocumentNames", "", object{"project": "leak", "id": "memo"})["names"], 2)

	owner.refused("no_preview", "listPreviewNames", "", object{})
	owner.call("startPreview", "", object{"projects": []string{"nonesuch"}})
	owner.until("getPreview", "", "not_found", "work", "problem", "code")
	id := owner.call("startPreview", "", object{"everything": true, "neverShare": []string{"DEEPWELL, Sam"}})["id"]
	require.Equal(t, 2.0, at(owner.until("getPreview", "", "done", "work", "state"), "exposure", "names"))
	require.Equal(t, "Ida Verne", at(owner.call("listPreviewNames", "", object{}), "names", 0, "name"))
	require.Equal(t, []any{"Quillon Marsh"}, at(owner.call("listPreviewDocuments", "", object{"limit": 1}), "documents", 0, "identifiedBy"))
	owner.call("publish", "", object{"preview": id})
	owner.until("getPublication", "", "live", "state")
	owner.until("getPublication", "", "done", "work", "state")
	owner.call("checkPublication", "", nil)
	require.Equal(t, false, owner.until("getPublication", "", "done", "work", "state")["outOfDate"])
	protectASource(t, owner)
}

func searchAndTalk(t *testing.T, asker, owner caller) liveValues {
	asker.until("listMembers", "", owner.Nym, "members", 0, "nym")
	search := asker.call("search", "", object{"names": []any{"Ida Verne", []string{"Nobody Atall", "Quillon Marsh"}}})["id"].(string)
	require.Equal(t, []any{2.0, 1.0}, at(asker.until("getSearch", search, 1.0, "answered"), "matches", 0, "perName"))
	require.Len(t, asker.call("listSearches", "", nil)["searches"], 1)
	require.Positive(t, owner.call("getPublication", "", nil)["answered"])

	asker.call("estimateDelay", "", object{"text": "Hello"})
	mine := asker.call("startConversation", "", object{"search": search, "nym": owner.Nym, "text": "Hello", "attachMatches": true})["id"].(string)
	theirs := at(owner.until("listConversations", "", 1.0, "conversations", 0, "unread"), "conversations", 0, "id").(string)
	require.Equal(t, "memo", at(owner.call("getConversation", theirs, nil), "messages", 0, "documents", 0, "id"))
	owner.call("markRead", theirs, nil)
	owner.call("sendMessage", theirs, object{"text": "Who asks?"})
	asker.until("getConversation", mine, "Who asks?", "messages", 1, "text")
	require.Equal(t, 3600.0, owner.call("setExpiry", theirs, object{"expireAfterSeconds": 3600})["expireAfterSeconds"])
	require.Equal(t, "closed", owner.call("closeConversation", theirs, nil)["state"])
	require.Equal(t, "blocked", owner.call("blockConversation", theirs, nil)["state"])
	owner.call("deleteConversation", theirs, nil)
	owner.refused("not_found", "getConversation", theirs, nil)

	spare := asker.call("search", "", object{"names": []string{"Sam Deepwell"}})["id"].(string)
	require.Empty(t, asker.until("getSearch", spare, 1.0, "answered")["matches"])
	asker.call("deleteSearch", spare, nil)
	require.Equal(t, "none", asker.call("withdraw", "", nil)["state"])
	return liveValues{search, mine, owner.Nym, "leak", "memo", "checked", "/leak/mail", "Ida Verne", "tokens_lost"}
}
