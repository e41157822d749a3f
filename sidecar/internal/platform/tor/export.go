package tor

import (
	"encoding/base64"
	"strings"
)

// secretKeyHeader opens tor's own key file, padded to 32 bytes. The expanded key follows.
const secretKeyHeader = "== ed25519v1-secret: type0 ==\x00\x00\x00"

// ExportOnionKey returns, by name, the files with which any tor publishes the service from a HiddenServiceDir.
func ExportOnionKey(keyFileContent []byte) (map[string][]byte, error) {
	key, err := decodeOnionKey(keyFileContent)
	if err != nil {
		return nil, err
	}
	_, encoded, _ := strings.Cut(key.blob(), ":")
	secret, err := base64.StdEncoding.AppendDecode([]byte(secretKeyHeader), []byte(encoded))
	return map[string][]byte{"hs_ed25519_secret_key": secret, "hostname": []byte(key.hostname() + "\n")}, err
}
