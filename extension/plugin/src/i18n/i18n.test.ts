import { expect, expectTypeOf, test } from 'vitest'
import { isolate, languages, t, tOr, type Key } from '.'
import type { Notice, Preview, Search, Status, Waiting } from '../api/types'
import { setHost, type Host } from '../host'
import { duration, size } from './format'

const speak = (locale: string) => setHost({ locale: () => locale } as Host)
const placeholders = (form: string) => [...new Set(form.match(/\{\w+\}/g))].sort()

// The compiler checks these: a new code in the OpenAPI description needs its words.
expectTypeOf<`notice.${Notice['code']}`>().toExtend<Key>()
expectTypeOf<`waiting.${Waiting['reason']}`>().toExtend<Key>()
expectTypeOf<`gap.${Search['gaps'][number]['reason']}`>().toExtend<Key>()
expectTypeOf<`dropped.${NonNullable<Preview['dropped']>[number]['reason']}`>().toExtend<Key>()
expectTypeOf<`reason.${NonNullable<Status['membership']['revokedBecause']>}`>().toExtend<Key>()

test.each(Object.entries(languages))('%s fills the same blanks as English', (_, messages) => {
  for (const [key, english] of Object.entries(languages.en)) {
    for (const form of messages[key as Key].split('|')) expect(placeholders(form), key).toEqual(placeholders(english))
  }
})

test('plurals follow the language, and an unknown language gets English', () => {
  speak('fr-CA')
  expect(t('count.names', { n: 0 })).toBe('0 nom')
  speak('ja')
  expect(t('count.names', { n: 0 })).toBe('0 names')
  expect(t('count.names', { n: 1 })).toBe('1 name')
  expect(t('count.names', { n: 1200 })).toBe('1,200 names')
})

test('a name is never read as part of the message', () => {
  speak('en')
  expect(t('search.documentsWith', { n: 2, name: '{n}|$&' })).toBe('2 documents with {n}|$&')
})

test('an unknown code falls back', () => {
  speak('es')
  expect(tOr('notice.from_the_future', 'Do this.')).toBe('Do this.')
  expect(tOr('constructor', 'Do this.')).toBe('Do this.')
})

test('a name cannot leave its isolation', () => {
  expect(isolate('a\u2069\u202Eb')).toBe('\u2068ab\u2069')
})

test('times and sizes are rounded to a readable unit', () => {
  speak('en')
  expect([0, 80, 3600, 5000, 6000, 86_400, 604_800].map(duration))
    .toEqual(['1 second', '80 seconds', '1 hour', '83 minutes', '2 hours', '1 day', '7 days'])
  expect([0, 16_500_000].map(size)).toEqual(['0 kB', '16.5 MB'])
})
