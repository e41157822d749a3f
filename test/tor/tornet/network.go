// Package tornet runs a private network of real tor processes on loopback, and watches a tor's circuits.
// It needs tor and tor-gencert on PATH, which scripts/suites/tor arranges.
package tornet

import (
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// Patience bounds each wait. It is far above the usual times, for busy machines.
const Patience = 4 * time.Minute

const (
	authorities = 3
	relays      = 6
)

const testingOptions = `TestingTorNetwork 1
UseDefaultFallbackDirs 0
ShutdownWaitLength 0
LearnCircuitBuildTimeout 0
`

const relayOptions = `Address 127.0.0.1
AddressDisableIPv6 1
SocksPort 0
AssumeReachable 1
ExitRelay 0
ServerDNSDetectHijacking 0
ContactInfo test
NumCPUs 1
`

// Onion addresses move to other directories every 24 votes, so votes must not be too frequent.
const authorityOptions = `AuthoritativeDirectory 1
V3AuthoritativeDirectory 1
TestingDirAuthVoteGuard *
TestingDirAuthVoteHSDir *
TestingV3AuthInitialVotingInterval 10
TestingV3AuthInitialVoteDelay 2
TestingV3AuthInitialDistDelay 2
V3AuthVotingInterval 20
V3AuthVoteDelay 4
V3AuthDistDelay 4
`

// Network is a running private network. It has no exits.
type Network struct {
	// Program is the path of tor.
	Program string
	// Torrc is the path of the fragment that makes a tor join this network and no other.
	Torrc string

	dir string
}

// Start returns once the authorities agree on every relay. The network ends with the test.
func Start(t testing.TB) *Network {
	t.Helper()
	program, err := exec.LookPath("tor")
	if err != nil {
		t.Fatal("tor is not on PATH: run scripts/test tor")
	}
	n := &Network{Program: program, dir: t.TempDir()}
	n.Torrc = filepath.Join(n.dir, "network.torrc")
	// Making keys needs an authority to be named; the real ones replace it.
	write(t, n.Torrc, testingOptions+"DirAuthority none 127.0.0.1:1 "+strings.Repeat("0", 40)+"\n")

	fragment, nodes := testingOptions, map[string]string{}
	for i := range authorities {
		name, orPort, dirPort := fmt.Sprint("authority", i), freeAddress(t), freeAddress(t)
		nodes[name] = relayConfig(name, orPort) + authorityOptions + "DirPort " + dirPort + "\n"
		_, port, _ := net.SplitHostPort(orPort)
		fragment += fmt.Sprintf("DirAuthority %s orport=%s no-v2 v3ident=%s %s %s\n",
			name, port, n.certify(t, name, dirPort), dirPort, n.fingerprint(t, name, orPort))
	}
	for i := range relays {
		name := fmt.Sprint("relay", i)
		nodes[name] = relayConfig(name, freeAddress(t))
	}
	write(t, n.Torrc, fragment)
	running := map[string]*os.Process{}
	for name, config := range nodes {
		running[name] = n.run(t, name, config)
	}
	Eventually(t, "a consensus that lists every relay", func() bool {
		for i := range authorities {
			consensus, _ := os.ReadFile(filepath.Join(n.dir, fmt.Sprint("authority", i), "cached-microdesc-consensus"))
			if strings.Count(string(consensus), "\nr ") < authorities+relays {
				return false
			}
		}
		return true
	})
	// Relays have backed off while there was no consensus. A reload makes them ask now.
	for name, process := range running {
		if !n.bootstrapped(name) {
			check(t, process.Signal(syscall.SIGHUP))
		}
	}
	// A client that asks a relay too early is refused, and waits a minute before it asks again.
	for name := range nodes {
		Eventually(t, name+" to learn the network", func() bool { return n.bootstrapped(name) })
	}
	return n
}

// SOCKSClient starts a tor like Tor Browser's. It returns its SOCKS address, and its data folder for Watch.
func (n *Network) SOCKSClient(t testing.TB) (address, dataDir string) {
	t.Helper()
	address = freeAddress(t)
	name := "client" + address[strings.LastIndex(address, ":")+1:]
	dataDir = filepath.Join(n.dir, name)
	n.run(t, name, fmt.Sprintf("SocksPort %s\nControlPort auto\nCookieAuthentication 1\nControlPortWriteToFile %s\n",
		address, filepath.Join(dataDir, portFile)))
	return address, dataDir
}

// Bridge is a relay that no consensus lists.
type Bridge struct {
	Fingerprint string
	// Plain and Obfs4 are values for the Bridge option.
	Plain, Obfs4 string
	// Transport is the value of ClientTransportPlugin that Obfs4 needs.
	Transport string
}

// Bridge starts a bridge. It needs obfs4proxy on PATH.
func (n *Network) Bridge(t testing.TB) Bridge {
	t.Helper()
	obfs4, err := exec.LookPath("obfs4proxy")
	if err != nil {
		t.Fatal("obfs4proxy is not on PATH: run scripts/test tor")
	}
	orPort, obfs4Port := freeAddress(t), freeAddress(t)
	name := "bridge" + orPort[strings.LastIndex(orPort, ":")+1:]
	b := Bridge{Fingerprint: n.fingerprint(t, name, orPort), Transport: "obfs4 exec " + obfs4}
	n.run(t, name, relayConfig(name, orPort)+fmt.Sprintf(
		"BridgeRelay 1\nPublishServerDescriptor 0\nExtORPort auto\nServerTransportPlugin %s\nServerTransportListenAddr obfs4 %s\n", b.Transport, obfs4Port))
	var arguments []byte
	Eventually(t, "the bridge to join the network", func() bool {
		line, _ := os.ReadFile(filepath.Join(n.dir, name, "pt_state", "obfs4_bridgeline.txt"))
		arguments = regexp.MustCompile(`cert=\S+ iat-mode=\d`).Find(line)
		return arguments != nil && n.bootstrapped(name)
	})
	b.Plain = orPort + " " + b.Fingerprint
	b.Obfs4 = fmt.Sprintf("obfs4 %s %s %s", obfs4Port, b.Fingerprint, arguments)
	return b
}

func (n *Network) bootstrapped(name string) bool {
	log, _ := os.ReadFile(filepath.Join(n.dir, name+".log"))
	return strings.Contains(string(log), "Bootstrapped 100%")
}

func relayConfig(name, orPort string) string {
	return fmt.Sprintf("%sNickname %s\nORPort %s IPv4Only\n", relayOptions, name, orPort)
}

// command is a tor that knows only this network, and exits soon after the test's process.
func (n *Network) command(t testing.TB, name, config string, arguments ...string) *exec.Cmd {
	torrc := filepath.Join(n.dir, name+".torrc")
	write(t, torrc, fmt.Sprintf("%sDataDirectory %s\n__OwningControllerProcess %d\n", config, filepath.Join(n.dir, name), os.Getpid()))
	return exec.Command(n.Program, append([]string{"--defaults-torrc", n.Torrc, "-f", torrc}, arguments...)...)
}

func (n *Network) run(t testing.TB, name, config string) *os.Process {
	t.Helper()
	log, err := os.Create(filepath.Join(n.dir, name+".log"))
	check(t, err)
	defer log.Close()
	tor := n.command(t, name, config)
	tor.Stdout, tor.Stderr = log, log
	check(t, tor.Start())
	t.Cleanup(func() {
		_ = tor.Process.Kill()
		_ = tor.Wait()
		if t.Failed() {
			text, _ := os.ReadFile(log.Name())
			t.Logf("%s ended with:\n%s", name, text[max(0, len(text)-400):])
		}
	})
	return tor.Process
}

// certify makes an authority's keys, and returns its identity.
func (n *Network) certify(t testing.TB, name, dirPort string) string {
	keys := filepath.Join(n.dir, name, "keys")
	check(t, os.MkdirAll(keys, 0o700))
	gencert := exec.Command("tor-gencert", "--create-identity-key", "--passphrase-fd", "0", "-m", "12", "-a", dirPort)
	gencert.Dir, gencert.Stdin = keys, strings.NewReader("test\n")
	return runAndFind(t, gencert, filepath.Join(keys, "authority_certificate"))
}

func (n *Network) fingerprint(t testing.TB, name, orPort string) string {
	list := n.command(t, name, relayConfig(name, orPort)+"DisableNetwork 1\n", "--list-fingerprint")
	return runAndFind(t, list, filepath.Join(n.dir, name, "fingerprint"))
}

// runAndFind returns the first fingerprint in the file that command writes.
func runAndFind(t testing.TB, command *exec.Cmd, file string) string {
	t.Helper()
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v: %v\n%s", command, err, output)
	}
	content, err := os.ReadFile(file)
	check(t, err)
	return regexp.MustCompile(`[0-9A-F]{40}`).FindString(string(content))
}

var takenPorts sync.Map

// freeAddress stays below the ephemeral ports, which any connection might take before tor does.
func freeAddress(t testing.TB) string {
	for range 100 {
		address := fmt.Sprint("127.0.0.1:", 20000+rand.IntN(12000))
		if _, taken := takenPorts.LoadOrStore(address, true); taken {
			continue
		}
		if listener, err := net.Listen("tcp", address); err == nil {
			check(t, listener.Close())
			return address
		}
	}
	t.Fatal("found no free port")
	return ""
}

// Eventually polls until done, and fails the test after Patience.
func Eventually(t testing.TB, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Patience); !done(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited %v for %s", Patience, what)
		}
	}
}

func write(t testing.TB, path, content string) {
	t.Helper()
	check(t, os.WriteFile(path, []byte(content), 0o600))
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
