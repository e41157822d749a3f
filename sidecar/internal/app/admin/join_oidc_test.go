//go:build oidc

package admin

import (
	"bufio"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/test/harness"
	"github.com/datashare-network/datashare-network/test/oidc"
)

func TestJoinFollowsASignIn(t *testing.T) {
	s, providers := newOperatorShell(t), oidc.Start(t)
	s.run("network create --dir net --name Fictional --scheme abe --epochs 1 --traffic 0 --hub " + s.freeAddress() + " --issuer " + s.freeAddress())
	s.serve("hub serve --dir net/hub")
	s.serve("issuer serve --dir net/issuer --sign-in-client public --sign-in-group investigations --sign-in-scopes email,groups --sign-in-provider " + providers.GroupsInIDToken)

	for account, outcome := range map[string]string{"ana": "Membership +(joined|member)", "outsider": "did not admit you"} {
		s.startSidecar(account)
		join, shown := s.command("join --data-dir "+account), new(strings.Builder)
		join.Stdin, join.Stdout = strings.NewReader(s.run("issuer invite --dir net/issuer --sign-in")), shown
		notes, err := join.StderrPipe()
		require.NoError(t, err)
		require.NoError(t, join.Start())
		timeout := time.AfterFunc(harness.Patience, func() { _ = join.Process.Kill() })
		last := ""
		for lines := bufio.NewScanner(notes); lines.Scan(); last = lines.Text() {
			if page := regexp.MustCompile(`to sign in: (\S+)`).FindStringSubmatch(lines.Text()); page != nil {
				s.get(oidc.Browse(t, page[1], account).String())
			}
		}
		timeout.Stop()
		require.Equal(t, account == "ana", join.Wait() == nil, last)
		require.Regexp(t, outcome, shown.String()+last)
	}
}
