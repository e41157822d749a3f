package netsetup

import (
	"errors"
	"io/fs"
	"path/filepath"
)

const (
	planFile          = "plan.cbor"
	kindPlan fileKind = "plan"
)

// Plan is what a network's schedule was chosen for. It is zero if the operator gave no size.
// It is advice to the operator's own tools: it is not signed, and members never see it.
type Plan struct {
	_       struct{} `cbor:",toarray"`
	Members uint32
	DailyMB uint32
}

// LoadPlan reads the one in the root's, the hub's or an issuer's folder.
func LoadPlan(dir string) (Plan, error) {
	plan, err := readFile[Plan](filepath.Join(dir, planFile), kindPlan)
	if errors.Is(err, fs.ErrNotExist) {
		return Plan{}, nil
	}
	return plan, err
}

func (p Plan) save(dir string) error {
	if p == (Plan{}) {
		return nil
	}
	return writeFile(filepath.Join(dir, planFile), kindPlan, p)
}
