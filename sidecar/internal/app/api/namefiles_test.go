package api

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/namefile"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestUploadsAreBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := &Server{}
		begin := func() *string {
			begun, err := s.upload(UploadRequest{Content: []byte("Ida Verne\n")})
			require.NoError(t, err)
			return &begun.ID
		}
		refusal := func(id *string) wire.Code {
			_, err := s.listNames(NameFile{Upload: id})
			return wire.CodeOf(err)
		}
		large := begin()
		_, err := s.upload(UploadRequest{ID: large, Content: make([]byte, namefile.MaxBytes)})
		require.Equal(t, wire.CodeTooLarge, wire.CodeOf(err))
		require.Equal(t, wire.CodeNotFound, refusal(large), "its first piece must not pass for the file")

		oldest, next := begin(), begin()
		for range MaxUploads - 1 {
			begin()
		}
		require.Equal(t, []wire.Code{wire.CodeNotFound, ""}, []wire.Code{refusal(oldest), refusal(next)})
		time.Sleep(UploadLife + time.Second)
		require.Equal(t, wire.CodeNotFound, refusal(next))
	})
}
