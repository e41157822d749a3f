package api_test

import (
	"encoding/base64"
	"testing"

	"github.com/stretchr/testify/require"
)

// protectASource leaves the publication as it found it.
func protectASource(t *testing.T, owner caller) {
	encoded := func(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }
	upload := owner.call("upload", "", object{"content": encoded("Name;Role\nQuillon Marsh;source\n")})["id"]
	owner.call("upload", "", object{"id": upload, "content": encoded("J\xfcrgen Obrecht;lawyer\n")})
	read := owner.call("readNameFile", "", object{"upload": upload})
	require.Equal(t, []any{"Quillon Marsh", "Jürgen Obrecht"}, read["names"])
	require.Equal(t, true, read["encodingGuessed"])
	owner.refused("bad_file", "readNameFile", "", object{"content": encoded("%PDF-1.7")})
	owner.refused("not_found", "readNameFile", "", object{"upload": "nonesuch"})
	owner.refused("bad_file", "changeNeverShare", "", object{"file": object{"text": "Name,Role"}, "replace": true})

	added := owner.call("changeNeverShare", "", object{"file": object{"upload": upload}})["added"]
	require.Len(t, owner.call("getNeverShare", "", nil)["entries"], 3)
	owner.until("getPublication", "", "Quillon Marsh", "covered", "examples", 0)
	owner.until("getStatus", "", "never_share_published", "problems", 0, "code")

	owner.call("refinePreview", "", object{"everything": true, "neverShare": []string{}, "namesOnly": true, "similar": true})
	preview := owner.until("getPreview", "", "done", "work", "state")
	require.Equal(t, 1.0, at(preview, "exposure", "names"))
	require.Equal(t, 1.0, at(preview, "neverShare", "warnings"))
	require.Equal(t, 0.0, at(owner.call("listPreviewEntries", "", object{}), "entries", 0, "removed"))
	owner.refused("names_only", "listPreviewDocuments", "", object{})

	owner.call("putPublicationSettings", "", object{"publishRemovals": true})
	require.Contains(t, owner.until("getPublication", "", false, "checking"), "removalsAt")
	owner.call("publishRemovals", "", nil)
	after := owner.until("getPublication", "", "done", "work", "state")
	require.Equal(t, 1.0, at(after, "exposure", "names"))
	require.NotContains(t, after, "covered")

	owner.call("changeNeverShare", "", object{"remove": added})
	owner.until("getPublication", "", "Quillon Marsh", "changes", "namesAdded", "examples", 0)
	owner.call("publish", "", object{"selection": object{"everything": true}})
	owner.until("getPublication", "", "done", "work", "state")
	owner.until("getPublication", "", "live", "state")
}
