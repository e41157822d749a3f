import { describe, expect, test } from 'vitest'
import type { Catalog } from '../api/types'
import { webAddress } from './link'
import { countCharacters, mayIdentify } from './message'
import { categories, choicesFrom, selectionFrom, type Choices } from './selection'
import { tickRange } from './table'
import { addLines, addSpelling, maxSpellings, removeSpelling } from './terms'

describe('names of a search', () => {
  test('a spelling joins its name, and a name goes with its last spelling', () => {
    expect(addSpelling([['Ana'], ['Bo']], '  Anna \n Lee ', 0)).toEqual([['Ana', 'Anna Lee'], ['Bo']])
    expect(removeSpelling([['Ana', 'Anna'], ['Bo']], 'Ana')).toEqual([['Anna'], ['Bo']])
    expect(removeSpelling([['Ana'], ['Bo']], 'Bo')).toEqual([['Ana']])
  })

  test('spellings count towards the limit', () => {
    const spellings = Array.from({ length: maxSpellings - 1 }, (_, n) => `Ana ${n}`)
    expect(addSpelling([spellings], 'Bo')).toEqual([spellings, ['Bo']])
    expect(addSpelling([spellings, ['Bo']], 'Cy')).toBe('full')
    expect(addSpelling([spellings, ['Bo']], 'Beau', 1)).toBe('full')
  })

  test('pasted lines are added whole or not at all, and cells never', () => {
    expect(addLines([['Ana']], 'Bo\t\r\n\r\nana\nCy\n')).toEqual([['Ana'], ['Bo'], ['Cy']])
    expect(addLines([], Array.from({ length: 12 }, (_, n) => `Ana ${n}`).join('\n'))).toBeUndefined()
    expect(addLines([], 'Ana Lee\tMinister')).toBeUndefined()
  })

  test('repeats and blanks take no place', () => {
    expect(addSpelling([['Ana']], 'ANA')).toBe('repeated')
    expect(addSpelling([['Ana']], '  ')).toEqual([['Ana']])
  })
})

describe('choosing what to share', () => {
  const catalog: Catalog = { kind: 'index', projects: ['one', 'two'].map(name => ({ name, documents: 1, tags: [], folders: [] })) }
  const form = (changes: Partial<Choices>) => ({ ...choicesFrom(catalog), projects: ['one'], ...changes })

  test('nothing is chosen at first', () => {
    expect(selectionFrom(choicesFrom(catalog), [])).toBe('noProject')
  })

  test('a restriction to nothing never becomes no restriction', () => {
    expect(selectionFrom(form({ whole: false }), ['starred but not ticked'])).toBe('noPart')
    expect(selectionFrom(form({ whole: false, starred: true }), [])).toBe('noPart')
    expect(selectionFrom(form({ categories: [] }), [])).toBe('noCategory')
  })

  test('starred documents join those picked before', () => {
    const selection = selectionFrom(form({ whole: false, starred: true, documentIds: ['a', 'b'] }), ['b', 'c'])
    expect(selection).toMatchObject({ projects: ['one'], documentIds: ['a', 'b', 'c'] })
  })

  test('the last selection comes back unchanged, with its excluded names', () => {
    const last = {
      projects: ['two'], tags: ['t'], folders: ['/f'], documentIds: ['d'], categories: [categories[0]],
      namesOnly: true, similar: true, minDocuments: 3, excludedNames: ['Source'], excludedDocumentIds: ['e'], file: { column: 2 }
    }
    expect(selectionFrom(choicesFrom(catalog, JSON.parse(JSON.stringify(last))), [])).toEqual(last)
    expect(choicesFrom(catalog, { everything: true })).toMatchObject({ projects: ['one', 'two'], whole: true })
  })

  test('similar spellings are on at first, and never added to what was published without them', () => {
    expect(choicesFrom(catalog).similar).toBe(true)
    expect(choicesFrom(catalog, { projects: ['one'] }).similar).toBe(false)
  })
})

test('ticking a range, either way up, leaves the ticks of other pages', () => {
  const page = ['a', 'b', 'c', 'd']
  expect(tickRange(['z', 'b'], page, 2, 0, true)).toEqual(['z', 'b', 'a', 'c'])
  expect(tickRange(['z', 'a', 'b', 'd'], page, 1, 3, false)).toEqual(['z', 'a'])
})

describe('messages', () => {
  test.each([
    'Write to ana@example.org', 'I am @ana_r there', 'Call +33 6 12 34 56 78', 'au 06.12.34.56.78', '٠١٢٣٤٥٦٧٨٩',
    'See https://example.org/me', 'My name is Ana', 'Je m’appelle Ana', 'Me llamo Ana', 'I am Quiet Heron here'
  ])('warns about %s', (text) => {
    expect(mayIdentify(text, 'quiet heron')).toBe(true)
  })

  test.each(['Could we compare notes?', 'The contract of 2019-03-14, for 1,200,000 euros', 'Between 2015 and 2019'])('lets %s pass', (text) => {
    expect(mayIdentify(text, 'quiet heron')).toBe(false)
  })

  test('a character outside the basic plane counts once', () => {
    expect(countCharacters('a𠮷')).toBe(2)
  })
})

test('only web addresses become sign-in links', () => {
  expect(webAddress('https://login.example.org/start?a=1')?.host).toBe('login.example.org')
  for (const text of ['javascript:alert(1)', ' JavaScript:1', 'data:text/html,x', '/relative', undefined]) {
    expect(webAddress(text)).toBeUndefined()
  }
})
