// Every person, company and document here is fictional.

function document(id: string, title: string, path: string, tags: string[], people: string[], organizations: string[] = []) {
  const entities = [
    ...people.map(mention => ({ mention, category: 'PERSON' })),
    ...organizations.map(mention => ({ mention, category: 'ORGANIZATION' }))
  ]
  return { id, title, path, tags, entities }
}

const inProject = (project: string, documents: object[]) => documents.map(document => ({ project, ...document }))

export const source = 'Wren Halloway'
export const arabicName = 'ليلى المرجاني'
export const markupName = '<img src=x onerror=alert(1)> Ltd'

export const querierCollection = inProject('port-contracts', [
  document('tender', 'Dredging tender', '/port/tender.pdf', [], ['Odile Varnhagen', arabicName], ['Saltmarsh Holdings']),
  document('minutes', 'Council minutes', '/port/minutes.pdf', [], ['Odile Brandywine'])
])

export const ownerCollection = [
  ...inProject('harbour-leak', [
    document('loan', 'Loan agreement', '/leak/bank/loan.pdf', ['checked'], ['Odile Varnhagen', source], ['Saltmarsh Holdings']),
    document('transfer', 'Transfer order', '/leak/bank/transfer.pdf', ['checked'], ['Odile Farnhagen', arabicName], ['Saltmarsh Holdings']),
    document('register', 'Register of directors', '/leak/firm/register.pdf', ['checked'],
      ['Ilka Dravenik', 'Osric Pellam', 'Nuno Quelhas', 'Yara Thornquist'], ['Bluegannet Trust', markupName]),
    document('draft', 'Unchecked draft', '/leak/firm/draft.pdf', [], ['Odile Varnhagen'], ['Saltmarsh Holdings'])
  ]),
  ...inProject('private-notes', [document('notes', 'Interview notes', '/notes/a.txt', ['checked'], ['Odile Varnhagen'], ['Saltmarsh Holdings'])])
]

export const starredByOwner = ['loan', 'transfer', 'register']

export const bystanderCollection = inProject('shipping', [
  document('manifest', 'Cargo manifest', '/ships/manifest.pdf', [], ['Tobias Merriwick'], ['Saltmarsh Holdings'])
])
