/** The names of a search, each with its spellings. */
export type Terms = readonly (readonly string[])[]

/** Every search has this many places, and each spelling takes one. */
export const maxSpellings = 10

export function countSpellings(terms: Terms) {
  return terms.flat().length
}

export function hasSpelling(terms: Terms, spelling: string) {
  return terms.flat().some(known => known.toLowerCase() === spelling.toLowerCase())
}

/** Adds a new name, or another spelling of the name at an index. */
export function addSpelling(terms: Terms, text: string, index?: number): Terms | 'full' | 'repeated' {
  const spelling = text.trim().replace(/\s+/g, ' ')
  if (!spelling) return terms
  if (hasSpelling(terms, spelling)) return 'repeated'
  if (countSpellings(terms) >= maxSpellings) return 'full'
  if (index === undefined || !terms[index]) return [...terms, [spelling]]
  return terms.map((term, at) => (at === index ? [...term, spelling] : term))
}

/** Adds each line of a pasted text. It adds none if they do not all fit, or if they are cells of a spreadsheet. */
export function addLines(terms: Terms, text: string, index?: number): Terms | undefined {
  const lines = text.split(/[\r\n]+/).map(line => line.trim())
  if (lines.some(line => line.includes('\t'))) return undefined
  let result = terms
  for (const line of lines) {
    const added = addSpelling(result, line, index)
    if (added === 'full') return undefined
    if (added !== 'repeated') result = added
  }
  return result
}

export function removeSpelling(terms: Terms, spelling: string): Terms {
  return terms.map(term => term.filter(known => known !== spelling)).filter(term => term.length > 0)
}
