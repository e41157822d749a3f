package talk_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/talk"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestAConversationHasALabelALastLineAndASafetyCodeOfItsOwn(t *testing.T) {
	net, asker, owner, _ := Trio(t, Config(wire.Pooled))
	asking, owning := net.Converse(asker, owner, Marsh, "Hello,\n  are you there?")
	code := Must(asker.GetConversation(asking)).SafetyCode
	require.Regexp(t, `^\d{5}( \d{5}){7}$`, code)

	Check(t, owner.SetLabel(owning, " The harbour\nstory "))
	require.EqualValues(t, "bad_label", wire.CodeOf(owner.SetLabel(owning, strings.Repeat("é", talk.MaxLabelLength+1))))
	listed := Must(owner.Conversations())[0]
	require.Equal(t, "The harbour story", listed.Label)
	require.Equal(t, &talk.LastLine{From: "peer", Text: "Hello, are you there?"}, listed.LastLine)

	Must(owner.Send(owning, "Yes.", false))
	AwaitHeard(net, asker, asking, "Yes.")
	require.Equal(t, code, Must(owner.GetConversation(owning)).SafetyCode)
	require.Equal(t, code, Must(asker.GetConversation(asking)).SafetyCode)
	require.Empty(t, Must(asker.GetConversation(asking)).Label)

	second, _ := net.Converse(asker, owner, Marsh, "Again")
	require.NotEqual(t, code, Must(asker.GetConversation(second)).SafetyCode)
}
