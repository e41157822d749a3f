import { expect, test } from 'vitest'
import type { Result, Search } from '../api/types'
import { arrange, doubtKinds, foundAs, outcomeOf } from './results'

const noDoubts = Object.fromEntries(doubtKinds.map(kind => [kind, 0]))
const search = (changes: Partial<Search>) =>
  ({ state: 'open', asked: 2, answered: 2, matches: [], similar: [], partial: [], ...noDoubts, ...changes }) as Search
const result = { perName: [1, 0, 0], similarPerName: [0, 2, 0] } as Result

test('"no match" is said only when everyone has given a full answer', () => {
  expect(outcomeOf(search({}))).toBe('none')
  for (const kind of doubtKinds) expect(outcomeOf(search({ [kind]: 1 })), kind).toBe('unsure')
  expect(outcomeOf(search({ state: 'finished', answered: 1 }))).toBe('unsure')
  expect(outcomeOf(search({ asked: 0, answered: 0 }))).toBe('unsure')
  expect(outcomeOf(search({ state: 'waiting', answered: 0 }))).toBe('waiting')
  expect(outcomeOf(search({ state: 'failed' }))).toBe('failed')
})

test('each name is marked by how it was found', () => {
  expect([0, 1, 2].map(index => foundAs(search({ partial: [result] }), index))).toEqual(['exact', 'similar', undefined])
})

test('hits come before misses, new hits first, under what was just searched for', () => {
  const searches = [
    search({ id: 'miss' }),
    search({ id: 'outdated', outdated: 1 }),
    search({ id: 'partial', partial: [result] }),
    search({ id: 'match', matches: [result] }),
    search({ id: 'new', similar: [result] }),
    search({ id: 'just made' })
  ]
  const groups = [...arrange(searches, new Set(['just made']), new Set(['new']))]
  expect(groups.map(([group, members]) => [group, ...members.map(({ id }) => id)])).toEqual([
    ['recent', 'just made'], ['hits', 'new', 'match', 'partial'], ['unsure', 'outdated'], ['none', 'miss']
  ])
})
