package tor

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

// script stands in for a tor that misbehaves.
func script(t *testing.T, body string) string {
	if runtime.GOOS == "windows" {
		t.Skip("needs a shell")
	}
	path := filepath.Join(t.TempDir(), "tor")
	must(t, os.WriteFile(path, []byte("#!/bin/sh\n"+body+"\n"), 0o700))
	return path
}

func TestBadConfigurationsAreRefused(t *testing.T) {
	program, dir := script(t, "exit 1"), t.TempDir()
	t.Setenv("PATH", dir) // where no transport is found
	owned := func(bridges []string, transports ...string) Config {
		return Config{Program: program, DataDir: dir, Bridges: bridges, Transports: transports}
	}
	plain, obfs4 := []string{"127.0.0.1:1"}, []string{"Bridge obfs4 127.0.0.1:1 cert=hidden"}
	for _, c := range []struct {
		config Config
		want   string
	}{
		{Config{}, "install tor"},
		{Config{Program: program, SOCKS: "127.0.0.1:1"}, "only one"},
		{Config{Program: program}, "needs a folder"},
		{Config{Program: program + "-missing", DataDir: dir}, "correct its path"},
		{Config{Program: program, DataDir: dir, ExtraConfig: filepath.Join(dir, "missing")}, "extra tor configuration"},
		{Config{SOCKS: "proxy.invalid:1"}, "not a port on this computer"},
		{Config{SOCKS: "127.0.0.1"}, "not a port on this computer"},
		{Config{SOCKS: "127.0.0.1:1", Bridges: plain}, "no effect"},
		{owned([]string{"127.0.0.1:1\nUseBridges 0"}), "one line"},
		{owned([]string{" "}), "one line"},
		{owned([]string{strings.Repeat("1", MaxConfigLineSize+1)}), "one line"},
		{owned(slices.Repeat(plain, MaxConfigLines+1)), "give fewer"},
		{owned(obfs4), "bridge 1 needs a pluggable transport"},
		{owned(obfs4, "obfs4"), "incomplete"},
		{owned(obfs4, "obfs4 exec "+program+"-missing"), "cannot be run"},
		{owned(nil, "obfs4 exec "+program), "without a bridge"},
	} {
		if _, err := Start(c.config, nil); err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "hidden") {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	keyFile, _ := newKeyFile(t)
	for _, c := range [][3]string{
		{keyFile + "-missing", ":1", "cannot read the onion key"},
		{program, ":1", "another kind of file"},
		{keyFile, "hub.invalid:1", "only to this computer"},
		{keyFile, "[::]:1", "exited as it started"},
	} {
		if _, err := Publish(t.Context(), owned(nil), c[0], c[1], nil); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("got %v, want %q", err, c[2])
		}
	}
}

func TestFailingTorIsRestartedAndNotQuoted(t *testing.T) {
	t.Setenv("VAULT_PASSPHRASE", "hidden")
	direct, dir, logs := trap(t), t.TempDir(), new(syncBuffer)
	runs := filepath.Join(dir, "runs")
	config := Config{DataDir: dir, Bridges: []string{"127.0.0.1:1 hidden"},
		Program: script(t, `echo "run $* $VAULT_PASSPHRASE $HTTP_PROXY" >>`+runs+`; echo "[warn] hidden"; exit 3`)}
	client, err := Start(config, slog.New(slog.NewTextHandler(logs, nil)))
	must(t, err)
	if _, err := Start(config, nil); err == nil || !strings.Contains(err.Error(), "in use") {
		t.Errorf("a second tor in the folder: %v", err)
	}
	var seen []byte
	for deadline := time.Now().Add(time.Minute); bytes.Count(seen, []byte("\n")) < 2; time.Sleep(20 * time.Millisecond) {
		if seen, _ = os.ReadFile(runs); time.Now().After(deadline) {
			t.Fatal("tor was not started again")
		}
	}
	if _, err := get(t.Context(), client.Transport(), "https://"+direct); !errors.Is(err, ErrUnavailable) {
		t.Errorf("got %v", err)
	}
	status := client.Status()
	if status.State != Down || !strings.Contains(status.Problem, "exit status 3") {
		t.Errorf("status: %+v", status)
	}
	must(t, client.Close())
	if shown := string(seen) + status.Problem + logs.String(); strings.Contains(shown, "hidden") || strings.Contains(shown, direct) {
		t.Errorf("a secret or a proxy got out: %s", shown)
	}
	if err := client.Wait(t.Context()); !errors.Is(err, ErrUnavailable) {
		t.Errorf("waiting after Close: %v", err)
	}
}

func TestRestartDelay(t *testing.T) {
	var delays []time.Duration
	for delay := time.Duration(0); len(delays) < 8; delays = append(delays, delay) {
		delay = restartDelay(delay, time.Second)
	}
	if got := fmt.Sprint(delays, restartDelay(time.Minute, time.Hour)); got != "[1s 2s 4s 8s 16s 32s 1m0s 1m0s] 1s" {
		t.Error(got)
	}
}

func TestFind(t *testing.T) {
	program := script(t, "exit 1")
	for path, want := range map[string]string{filepath.Dir(program): program, t.TempDir(): ""} {
		if t.Setenv("PATH", path); Find() != want {
			t.Errorf("found %q, want %q", Find(), want)
		}
	}
}

func TestProgress(t *testing.T) {
	p := progress{unpublished: "ours"}
	for _, step := range []struct {
		event string
		want  Status
	}{
		{`STATUS_CLIENT NOTICE BOOTSTRAP PROGRESS=5 TAG=conn SUMMARY="Connecting"`, Status{Starting, 5, "", ""}},
		{`STATUS_CLIENT WARN BOOTSTRAP PROGRESS=5 WARNING="hidden" REASON=NOROUTE RECOMMENDATION=ignore`, Status{Starting, 5, "", ""}},
		{`STATUS_CLIENT WARN BOOTSTRAP PROGRESS=5 WARNING="hidden" REASON=NOROUTE RECOMMENDATION=warn HOSTADDR="hidden"`, Status{Starting, 5, "(NOROUTE)", CodeBlocked}},
		{`STATUS_GENERAL WARN CLOCK_SKEW SKEW=-9000 SOURCE=OR:hidden`, Status{Starting, 5, problemClock, CodeClock}},
		{`STATUS_CLIENT NOTICE BOOTSTRAP PROGRESS=100 TAG=done`, Status{Starting, 100, "", ""}},
		{`HS_DESC UPLOADED theirs UNKNOWN $hidden`, Status{Starting, 100, "", ""}},
		{`HS_DESC UPLOADED ours UNKNOWN $hidden`, Status{Ready, 100, "", ""}},
		{`NETWORK_LIVENESS DOWN`, Status{Ready, 100, problemOffline, CodeOffline}},
		{`NETWORK_LIVENESS UP`, Status{Ready, 100, "", ""}},
	} {
		p.apply(step.event)
		got, want := p.status(), step.want
		if got.Code != want.Code || got.State != want.State || got.Progress != want.Progress || (got.Problem == "") != (want.Problem == "") ||
			!strings.Contains(got.Problem, want.Problem) || strings.Contains(got.Problem, "hidden") {
			t.Errorf("after %s: %+v", step.event, got)
		}
	}
}

func TestOlderTorIsUsedWithoutProofOfWork(t *testing.T) {
	service := &Service{monitor: newMonitor(nil), program: script(t, "echo pow: yes"), target: "127.0.0.1:1"}
	ours, theirs := net.Pipe()
	go func() {
		for lines := bufio.NewScanner(theirs); lines.Scan(); {
			answer := "650 NETWORK_LIVENESS UP\r\n250-ServiceID=" + service.id() + "\r\n250 OK\r\n"
			if strings.Contains(lines.Text(), "PoW") {
				answer = "512 Bad arguments\r\n"
			}
			_, _ = io.WriteString(theirs, answer)
		}
	}()
	events := 0
	c := newControl(ours, func(string) { events++ })
	defer c.close()
	if err := service.add(t.Context(), c); err != nil || service.ProofOfWork() || events != 1 {
		t.Errorf("error %v, proof of work %v, %d events", err, service.ProofOfWork(), events)
	}
	if _, err := c.command(t.Context(), "ADD_ONION hidden PoW"); !errors.Is(err, errRefused) || strings.Contains(err.Error(), "hidden") {
		t.Errorf("got %v", err)
	}
}

func TestOnionAddresses(t *testing.T) {
	// From rend-spec-v3, "Encoding onion addresses".
	const example = "pg6mmjiyjmcrsslvykfwnntlaru7p5svn6y2ymmju6nubxndf4pscryd.onion"
	if !IsOnionHostname(example) || IsOnionHostname("q"+example[1:]) || IsOnionHostname(strings.TrimSuffix(example, ".onion")) {
		t.Error("the checksum or the suffix is not checked")
	}
	content, hostname, err := NewOnionKey()
	must(t, err)
	if again, err := OnionHostname(content); again != hostname || !IsOnionHostname(hostname) {
		t.Errorf("made %s, read %s (%v)", hostname, again, err)
	}
	if _, err := OnionHostname(bytes.Replace(content, []byte(" v1"), []byte(" v2"), 1)); err == nil || !strings.Contains(err.Error(), "newer") {
		t.Errorf("a newer key gave %v", err)
	}
	for i := range content {
		damaged := bytes.Clone(content)
		damaged[i] ^= 1
		if _, err := OnionHostname(damaged); err == nil {
			t.Errorf("a change to byte %d was accepted", i)
		}
	}
}

func FuzzOnionKey(f *testing.F) {
	f.Add(onionKey{1}.encode())
	f.Fuzz(func(t *testing.T, content []byte) {
		if key, err := decodeOnionKey(content); err == nil && !bytes.Equal(key.encode(), content) {
			t.Error("accepted bytes encode differently")
		}
	})
}

func parseReply(text string) (reply, error) {
	return readReply(bufio.NewReaderSize(strings.NewReader(text), maxReplyLine))
}

func TestRepliesAreBounded(t *testing.T) {
	for _, text := range []string{"250 " + strings.Repeat("x", maxReplyLine) + "\r\n", strings.Repeat("250-x\r\n", maxReplyLines) + "250 OK\r\n"} {
		if _, err := parseReply(text); err == nil {
			t.Errorf("a reply of %d bytes was accepted", len(text))
		}
	}
}

func FuzzReply(f *testing.F) {
	f.Add("250-ServiceID=x\r\n250 OK\r\n")
	f.Add("650 STATUS_CLIENT NOTICE BOOTSTRAP PROGRESS=999\r\n")
	f.Fuzz(func(t *testing.T, text string) {
		r, err := parseReply(text)
		if err != nil {
			return
		}
		last := len(r.lines) - 1
		var again string
		for _, line := range r.lines[:last] {
			again += r.code + "-" + line + "\r\n"
		}
		var p progress
		if p.apply(r.lines[0]); !strings.HasPrefix(text, again+r.code+" "+r.lines[last]+"\r\n") || p.percent > 100 {
			t.Errorf("read %+v, and progress %d", r, p.percent)
		}
	})
}
