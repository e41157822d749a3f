//go:build index

package index

import (
	"cmp"
	"crypto/sha512"
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
)

// Fields is a JSON object.
type Fields = map[string]any

// Absent, as the value of an entity's field, leaves the field out.
type Absent struct{}

// Document is a file, or an attachment if Root is set.
type Document struct {
	ID, Root, Title, Path string
	Tags                  []string
}

func (d Document) root() string { return cmp.Or(d.Root, d.ID) }

// Add writes a document's own record.
func (p *Project) Add(d Document) Document {
	source := Fields{
		"type": "Document", "join": Fields{"name": "Document"}, "content": "Fictional text.",
		"path": d.Path, "dirname": d.Path[:max(0, strings.LastIndexAny(d.Path, `/\`))], "tags": d.Tags,
		"rootDocument": d.root(), "parentDocument": nil, "extractionLevel": 0,
	}
	if d.Title != "" {
		source["title"] = d.Title
	}
	if d.Root != "" {
		source["parentDocument"], source["extractionLevel"] = d.Root, 1
	}
	p.put(d.ID, d.Root, source)
	return d
}

// Mention writes an entity of a document, which need not exist. As in Datashare,
// only the join field and the routing tell which document that is.
func (p *Project) Mention(d Document, category, mention string, changes Fields) {
	source := Fields{
		"type": "NamedEntity", "join": Fields{"name": "NamedEntity", "parent": d.ID},
		"mention": mention, "mentionNorm": strings.ToLower(mention), "category": category,
		"extractor": "CORENLP", "offsets": []int{12, 40}, "isHidden": false,
	}
	maps.Copy(source, changes)
	maps.DeleteFunc(source, func(_ string, value any) bool { return value == Absent{} })
	p.put("", d.root(), source)
}

// Duplicate records that a document's file was met again at another path.
func (p *Project) Duplicate(d Document, path string) {
	p.put("duplicate-of-"+d.ID, d.root(), Fields{
		"type": "Duplicate", "join": Fields{"name": "Duplicate", "parent": d.ID}, "documentId": d.ID, "path": path,
	})
}

// Person returns the nth of as many different fictional names as needed.
func Person(n int) string {
	surname := "Vel"
	for ; n > 0; n /= 8 {
		surname += []string{"ba", "do", "ku", "me", "ni", "ro", "ta", "pu"}[n%8]
	}
	return "Orla " + surname + "n"
}

// Generated is a document of Generate's with the names that may be shared from it.
type Generated struct {
	Document
	Names []string
}

// EntitiesPerDocument is how many entity records Generate writes for each document.
const EntitiesPerDocument = 12

// Generate fills the project with documents that each have eight people to share,
// out of a pool of the given size, among repeated, hidden, orphaned and date
// records. One in three is an attachment. Document i lies in /leak/box(i/100).
func (p *Project) Generate(documents, pool int) []Generated {
	draw := rand.New(rand.NewPCG(uint64(documents), uint64(pool)))
	generated := make([]Generated, documents)
	for i := range generated {
		d := Document{ID: fmt.Sprintf("%x", sha512.Sum384(fmt.Append(nil, p.Name, i))), Path: fmt.Sprintf("/leak/box%d/%d.eml", i/100, i)}
		if i%3 == 2 {
			d.Root = generated[i-1].ID
		}
		generated[i].Document = p.Add(d)

		var people []string
		for seen := map[int]bool{}; len(people) < 10; {
			if n := draw.IntN(pool); !seen[n] {
				seen[n], people = true, append(people, Person(n))
			}
		}
		generated[i].Names = people[:8]
		for _, person := range people[:8] {
			p.Mention(d, "PERSON", person, nil)
		}
		p.Mention(d, "PERSON", strings.ToUpper(people[0]), Fields{"extractor": "SPACY", "isHidden": Absent{}})
		p.Mention(d, "PERSON", people[8], Fields{"isHidden": true})
		p.Mention(d, "PERSON", people[8], Fields{"extractor": "OPENNLP"})
		if i%2 == 0 {
			p.Mention(d, "DATE", people[9], nil)
		} else {
			p.Mention(Document{ID: "gone-" + d.ID, Root: d.root()}, "PERSON", people[9], nil)
		}
	}
	p.Flush()
	return generated
}
