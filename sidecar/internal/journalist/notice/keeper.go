package notice

import (
	"net/http"
	"sync"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// warnings are events. They stay, across restarts, until the journalist dismisses them.
const warnings table.Of[wire.Time] = "warning"

// Keeper holds warnings, which are stored, and conditions, which go when their cause does.
type Keeper struct {
	clock func() time.Time

	mutex      sync.Mutex
	conditions map[Code]time.Time
}

func NewKeeper(clock func() time.Time) *Keeper {
	return &Keeper{clock: clock, conditions: map[Code]time.Time{}}
}

func (k *Keeper) Warn(tx table.Tx, code Code) {
	if !k.Warned(tx, code) {
		warnings.Put(tx, []byte(code), wire.TimeOf(k.clock()))
	}
}

func (k *Keeper) Warned(tx table.Tx, code Code) bool { return warnings.Has(tx, []byte(code)) }

func (k *Keeper) Dismiss(tx table.Tx, code Code) error {
	if advice[code] == "" {
		return wire.Refuse(http.StatusNotFound, wire.CodeNotFound, "There is no such warning. The status lists the current ones.")
	}
	warnings.Delete(tx, []byte(code))
	return nil
}

// Set says whether a condition is present.
func (k *Keeper) Set(code Code, present bool) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	_, known := k.conditions[code]
	if !present {
		delete(k.conditions, code)
	} else if !known {
		k.conditions[code] = k.clock()
	}
}

func (k *Keeper) Raise(code Code) { k.Set(code, true) }

func (k *Keeper) Clear(codes ...Code) {
	for _, code := range codes {
		k.Set(code, false)
	}
}

func (k *Keeper) Present(code Code) bool {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	_, present := k.conditions[code]
	return present
}

// List gives the conditions and the warnings.
func (k *Keeper) List(tx table.Tx) []Notice {
	notices := []Notice{}
	warnings.Each(tx, nil, func(code []byte, since wire.Time) {
		notices = append(notices, New(Code(code), since.Time(), true))
	})
	k.mutex.Lock()
	defer k.mutex.Unlock()
	for code, since := range k.conditions {
		notices = append(notices, New(code, since, false))
	}
	return notices
}
