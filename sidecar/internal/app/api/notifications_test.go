package api

import (
	"context"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestNotificationsStayOffIfNoneCanBeShown(t *testing.T) {
	f := newFixture(t)
	refusal := f.problem(http.StatusUnprocessableEntity, f.request(http.MethodPut, Prefix+"/preferences", `{"notifications":true}`))
	require.EqualValues(t, "no_notifications", refusal.Code)
	require.False(t, virtualtest.Must(f.Journalist.Preferences()).Notifications)
}

func TestNewsIsAnnouncedOnceAndOnlyWhenNoPageIsOpen(t *testing.T) {
	net, asker, owner, _ := virtualtest.Trio(t, virtualtest.Config(wire.Pooled))
	f := newFixture(t)
	f.Journalist = asker.Journalist
	var shown []string
	f.Notify = func(_ context.Context, text string) error {
		shown = append(shown, text)
		return nil
	}
	announced := func() []string {
		require.NoError(t, f.announce(t.Context()))
		defer func() { shown = nil }()
		return shown
	}
	mine, theirs := net.Converse(asker, owner, virtualtest.Marsh, "Hello")
	require.Empty(t, announced(), "she has not turned them on")

	f.request(http.MethodPut, Prefix+"/preferences", `{"notifications":true,"language":"fr"}`)
	require.Contains(t, f.request(http.MethodGet, Prefix+"/status", "").Body.String(), `"news":1`)
	require.Equal(t, []string{"Les notifications sont activées."}, announced())

	virtualtest.Must(owner.Send(theirs, "Who asks?", false))
	virtualtest.AwaitHeard(net, asker, mine, "Who asks?")
	f.now = f.now.Add(time.Minute)
	require.Empty(t, announced(), "a page may still be open")
	f.now = f.now.Add(pageSilence)
	require.Equal(t, []string{"Il y a du nouveau."}, announced())
	require.Empty(t, announced())
}
