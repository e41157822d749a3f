package journalist_test

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// storedNames lists what a package calls its tables, single rows and outboxes. It fails on a table
// that is named anywhere but in an unexported constant, since another package could reach that one.
func storedNames(t *testing.T, folder string) (names []string) {
	files, err := filepath.Glob(filepath.Join(folder, "*.go"))
	require.NoError(t, err)
	declared := regexp.MustCompile(`(?m)^(?:const |\t)[a-z]\w* +(table\.Of|table\.One|outbox\.Box)\S* += "([^"]+)"$`)
	used := regexp.MustCompile(`table\.(Of|One)\[`)
	for _, file := range files {
		if strings.HasSuffix(file, "_test.go") {
			continue
		}
		source, err := os.ReadFile(file)
		require.NoError(t, err)
		for _, match := range declared.FindAllSubmatch(source, -1) {
			names = append(names, fmt.Sprintf("%s %s", match[1], match[2]))
		}
		if folder != "settings" {
			require.NotRegexp(t, used, string(declared.ReplaceAll(source, nil)), file)
		}
	}
	return names
}

func TestEachRowBelongsToOnePackage(t *testing.T) {
	entries, err := os.ReadDir(".")
	require.NoError(t, err)
	holders := map[string]string{}
	for _, entry := range entries {
		for _, name := range storedNames(t, entry.Name()) {
			require.Empty(t, holders[name], "%s also declares %s", entry.Name(), name)
			holders[name] = entry.Name()
		}
	}
	require.Equal(t, "talk", holders["table.Of prekey"])
	require.Empty(t, storedNames(t, "."), "the assembly has no rows")
	require.NotContains(t, slices.Collect(maps.Values(holders)), "crossing")
}

type countingTransport struct{ requests int }

func (c *countingTransport) RoundTrip(*http.Request) (*http.Response, error) {
	c.requests++
	return nil, io.EOF
}

func TestEachRequestBelongsToOneIdentity(t *testing.T) {
	permits := map[string]netclient.Permit{
		"enrolment": crossing.EnrolmentRequests, "board": crossing.BoardRequests, "owner": crossing.OwnerRequests,
		"querier": crossing.QuerierRequests, "talk": crossing.TalkRequests,
	}
	ctx := t.Context()
	post := func(kind wire.Kind) func(netclient.Hub) {
		return func(hub netclient.Hub) { _ = hub.Post(ctx, wire.Post{Entry: wire.Entry{Kind: kind}}) }
	}
	for holder, requests := range map[string][]func(netclient.Hub){
		"enrolment": {func(hub netclient.Hub) {
			_, _ = netclient.Issuer{Client: hub.Client}.Allowance(ctx, wire.AllowanceRequest{})
		}},
		"board": {
			func(hub netclient.Hub) { _, _ = hub.Head(ctx) },
			func(hub netclient.Hub) { _, _ = hub.Filters(ctx, nil) },
		},
		"owner":   {post(wire.KindRecord), post(wire.KindReplies), func(hub netclient.Hub) { _ = hub.Revoke(ctx, wire.Entry{}) }},
		"querier": {post(wire.KindQuery), func(hub netclient.Hub) { _, _ = hub.Replies(ctx, wire.RepliesRequest{}) }},
		"talk":    {post(wire.KindSlot), func(hub netclient.Hub) { _, _ = hub.Mailbox(ctx, wire.Address{}) }},
	} {
		for i, request := range requests {
			for identity, permit := range permits {
				transport := &countingTransport{}
				request(netclient.Hub{Client: (&netclient.Client{Transport: transport}).For(permit)})
				require.Equal(t, identity == holder, transport.requests == 1, "%s made request %d of %s", identity, i, holder)
			}
		}
	}
}
