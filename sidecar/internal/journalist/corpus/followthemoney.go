package corpus

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"strings"
)

// These follow the schemata of FollowTheMoney 4.11.
var (
	// mentioned are the properties of an analysed document that hold names.
	mentioned = []struct{ property, category string }{
		{"peopleMentioned", "PERSON"}, {"companiesMentioned", "ORGANIZATION"},
		{"locationMentioned", "LOCATION"}, {"emailMentioned", "EMAIL"},
	}
	// legalEntities are the schemata that extend LegalEntity, with their categories.
	legalEntities = map[string]string{
		"Person": "PERSON", "Organization": "ORGANIZATION", "Company": "ORGANIZATION", "PublicBody": "ORGANIZATION",
		"LegalEntity": "",
	}
	// ownNames leaves out weakAlias, which the schema says is not fit for matching.
	ownNames = []string{"name", "alias", "previousName", "abbreviation"}
	// documentSchemata extend Document. Their "name" is a file's.
	documentSchemata = wordSet(`Document Article Audio Email Folder HyperText Image Message Package Pages PlainText
		Table Video Workbook`)
)

// values is a property. Aleph's API gives a whole entity where an export gives its id.
type values []string

func (v *values) UnmarshalJSON(raw []byte) error {
	var list []json.RawMessage
	if json.Unmarshal(raw, &list) != nil {
		list = []json.RawMessage{raw}
	}
	for _, item := range list {
		var value struct{ ID label }
		if json.Unmarshal(item, &value.ID) != nil {
			_ = json.Unmarshal(item, &value) // anything else holds no name
		}
		if value.ID != "" {
			*v = append(*v, string(value.ID))
		}
	}
	return nil
}

type moneyEntity struct {
	ID         label             `json:"id"`
	Schema     string            `json:"schema"`
	Properties map[string]values `json:"properties"`
}

func (m moneyEntity) first(properties ...string) string {
	for _, property := range properties {
		if len(m.Properties[property]) > 0 {
			return m.Properties[property][0]
		}
	}
	return ""
}

func (m moneyEntity) entities(category string, properties ...string) (found []entity) {
	for _, property := range properties {
		for _, value := range m.Properties[property] {
			found = append(found, entity{Mention: value, Category: category})
		}
	}
	return found
}

// parseFollowTheMoney makes a document of each entity, but gives a Mention's names to the document that it is in.
func parseFollowTheMoney(line []byte) (record, error) {
	var m moneyEntity
	if json.Unmarshal(line, &m) != nil || m.ID == "" || m.Properties == nil {
		return record{}, errors.New(`has a "schema" but is not a FollowTheMoney entity, with an "id" and "properties": ` +
			`export entities, not statements`)
	}
	r := record{
		Document: Document{ID: string(m.ID), Title: m.first("title", "fileName", "name", "subject")}, scattered: true,
	}
	category, legal := legalEntities[m.Schema]
	switch {
	case m.Schema == "Mention":
		r.ID, r.Title = cmp.Or(m.first("document"), r.ID), ""
		r.entities = m.entities(legalEntities[m.first("detectedSchema")], "name")
	case legal:
		r.Title = m.first(ownNames...)
		r.entities = slices.Concat(m.entities(category, ownNames...), m.nameFromParts(), m.entities("EMAIL", "email"))
		r.aliases = len(r.entities)
	case !documentSchemata[m.Schema]:
		// Ships, accounts and the like are of a kind that is not shared, and are counted as that.
		r.entities = slices.Concat(m.entities(m.Schema, "name"), m.entities("EMAIL", "email"))
	}
	for _, kind := range mentioned {
		r.entities = append(r.entities, m.entities(kind.category, kind.property)...)
	}
	r.entities, r.Routing = append(r.entities, m.entities("", "namesMentioned")...), r.ID
	return r, nil
}

func (m moneyEntity) nameFromParts() []entity {
	if m.first("name") != "" || m.first("lastName") == "" {
		return nil
	}
	var parts []string
	for _, property := range []string{"firstName", "secondName", "middleName", "fatherName", "lastName"} {
		parts = append(parts, strings.Fields(m.first(property))...)
	}
	return []entity{{Mention: strings.Join(parts, " "), Category: "PERSON"}}
}
