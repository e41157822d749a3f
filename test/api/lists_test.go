package api_test

import (
	"encoding/base64"
	"testing"

	"github.com/stretchr/testify/require"
)

func listAndWatch(t *testing.T, asker, owner caller) {
	require.Equal(t, "similar", asker.call("compareSpellings", "", object{"searched": "Ida Verne", "mention": "IdaVerne"})["verdict"])
	require.Equal(t, []any{0.0}, asker.call("planSearch", "", object{"names": []string{"Ida Verne;SE"}})["rowLike"])
	asker.refused("looks_like_row", "search", "", object{"names": []string{"1;Ida Verne;SE"}})

	names := []string{"Nobody Atall", "Quillon Marsh", "MARSH, Quillon"}
	require.Equal(t, []any{"MARSH, Quillon"}, asker.call("planList", "", object{"names": names})["duplicates"])
	list := asker.call("addList", "", object{"names": names, "title": "Board"})["id"].(string)
	hit := at(asker.until("getList", list, 2.0, "settled"), "names", 0)
	require.Equal(t, owner.Nym, at(hit, "owners", 0, "nym"))
	require.Equal(t, 1.0, at(asker.call("listLists", "", nil), "lists", 0, "hits"))
	require.Equal(t, "Board", at(asker.call("getNews", "", nil), "items", 0, "title"))
	asker.call("markNewsSeen", "", object{})
	status := asker.call("getStatus", "", nil)
	require.Equal(t, status["unread"], status["news"])

	file, err := base64.StdEncoding.DecodeString(asker.call("export", "", object{"list": list, "format": "csv"})["content"].(string))
	require.NoError(t, err)
	require.Contains(t, string(file), "Quillon Marsh,exact match")

	search := asker.call("search", "", object{"names": []string{"Ida Verne"}, "similar": true})["id"].(string)
	asker.until("getSearch", search, 1.0, "answered")
	require.Equal(t, 1.0, asker.call("searchAgain", search, nil)["renewing"])
	asker.call("searchListAgain", list, object{})
	asker.call("watchSearch", search, object{"every": "month"})
	require.Equal(t, "week", at(asker.call("watchList", list, object{"every": "week"}), "watch", "every"))
	asker.call("putPreferences", "", object{"watchShare": 10})
	asker.call("putPreferences", "", object{"recoveryCodeSaved": true})
	require.Equal(t, 10.0, asker.call("getPreferences", "", nil)["watchShare"])
	require.Len(t, asker.call("listWatches", "", nil)["watches"], 2)

	mine := asker.call("startConversation", "", object{"search": at(hit, "search"), "nym": owner.Nym, "text": "Hello"})
	require.Equal(t, []any{"Quillon Marsh"}, mine["about"])
	require.Equal(t, "Harbour", asker.call("setLabel", mine["id"].(string), object{"label": "Harbour"})["label"])
	asker.call("deleteList", list, nil)
	require.Nil(t, asker.call("getConversation", mine["id"].(string), nil)["about"])
}
