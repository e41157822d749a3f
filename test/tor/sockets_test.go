//go:build tor && linux

package tor_test

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"maps"
	"net"
	"net/netip"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// socketLog samples the kernel's list of one process's sockets. One that lives less than a sample's gap can be missed.
type socketLog struct {
	proc    string
	apiPort uint16
	known   map[string]bool // by inode

	mu    sync.Mutex
	peers map[string]bool // such as "tcp 127.0.0.1:9050"
}

const sampleGap = 5 * time.Millisecond

// logSockets ignores the connections that the process accepts at its API's address.
func logSockets(t *testing.T, pid int, apiURL string) *socketLog {
	log := &socketLog{
		proc: fmt.Sprint("/proc/", pid), apiPort: netip.MustParseAddrPort(strings.TrimPrefix(apiURL, "http://")).Port(),
		known: map[string]bool{}, peers: map[string]bool{},
	}
	var sampling sync.WaitGroup
	sampling.Go(func() {
		for ; t.Context().Err() == nil; time.Sleep(sampleGap) {
			log.sample()
		}
	})
	t.Cleanup(sampling.Wait)
	return log
}

func (l *socketLog) sample() {
	fresh := map[string]bool{}
	files, _ := os.ReadDir(l.proc + "/fd")
	for _, file := range files {
		link, _ := os.Readlink(l.proc + "/fd/" + file.Name())
		if inode, isSocket := strings.CutPrefix(strings.TrimSuffix(link, "]"), "socket:["); isSocket && !l.known[inode] {
			fresh[inode] = true
		}
	}
	for _, protocol := range []string{"tcp", "tcp6", "udp", "udp6"} {
		if len(fresh) == 0 {
			return
		}
		table, _ := os.ReadFile(l.proc + "/net/" + protocol)
		for line := range strings.Lines(string(table)) {
			// slot, local address, remote address, state, queues, timer, retransmissions, user, timeout, inode
			row := strings.Fields(line)
			if len(row) < 10 || !fresh[row[9]] {
				continue
			}
			delete(fresh, row[9])
			l.known[row[9]] = true
			if protocol != "tcp" || kernelAddress(row[1]).Port() != l.apiPort {
				l.mu.Lock()
				l.peers[protocol+" "+kernelAddress(row[2]).String()] = true
				l.mu.Unlock()
			}
		}
	}
}

// kernelAddress reads an address that is printed as 32-bit words in the machine's byte order.
func kernelAddress(text string) netip.AddrPort {
	host, portText, _ := strings.Cut(text, ":")
	raw, _ := hex.DecodeString(host)
	for word := range slices.Chunk(raw, 4) {
		binary.NativeEndian.PutUint32(word, binary.BigEndian.Uint32(word))
	}
	address, _ := netip.AddrFromSlice(raw)
	port, _ := strconv.ParseUint(portText, 16, 16)
	return netip.AddrPortFrom(address, uint16(port))
}

func (l *socketLog) Peers() []string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Sorted(maps.Keys(l.peers))
}

// trap counts connections, and holds them open without a word.
type trap struct {
	address string
	caught  atomic.Int64
}

func setTrap(t *testing.T) *trap {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	set := &trap{address: listener.Addr().String()}
	go func() {
		var held []net.Conn
		for {
			connection, err := listener.Accept()
			if err != nil {
				break
			}
			set.caught.Add(1)
			held = append(held, connection)
		}
		for _, connection := range held {
			_ = connection.Close()
		}
	}()
	return set
}

// asProxy is an environment that names the trap as every kind of proxy.
func (p *trap) asProxy() []string {
	environment := []string{"NO_PROXY=", "no_proxy="}
	for _, name := range []string{"HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY"} {
		environment = append(environment, name+"=http://"+p.address, strings.ToLower(name)+"=http://"+p.address)
	}
	return environment
}

// processRuns counts a zombie as gone: an orphan stays one where nothing reaps it.
func processRuns(pid int) bool {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	return err == nil && !strings.Contains(string(stat), ") Z ")
}
