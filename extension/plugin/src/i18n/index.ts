// The words are kept apart from Datashare's vue-i18n: merging into a language that Datashare has not
// loaded yet makes it skip its own translations.
import { host } from '../host'
import { en } from './en'
import { es } from './es'
import { fr } from './fr'

export type Key = keyof typeof en
export const languages = { en, fr, es }
export type Language = keyof typeof languages

export function languageOf(locale: string): Language | undefined {
  const base = locale.toLowerCase().split('-')[0] ?? ''
  return Object.hasOwn(languages, base) ? (base as Language) : undefined
}

export function language(): Language {
  return languageOf(host.locale()) ?? 'en'
}

/** Translates. A message written "one|many" takes its form from the value n. */
export function t(key: Key, values: Record<string, string | number> = {}): string {
  const [one = '', many = one] = languages[language()][key].split('|')
  const plural = one !== many && new Intl.PluralRules(language()).select(Number(values.n)) !== 'one'
  return (plural ? many : one).replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = values[name] ?? ''
    return typeof value === 'number' ? value.toLocaleString(language()) : value
  })
}

/** Translates a value from the sidecar, which may be newer than this page. */
export function tOr(key: string, fallback: string, values?: Record<string, string | number>): string {
  return Object.hasOwn(en, key) ? t(key as Key, values) : fallback
}

/** Keeps a name's writing direction from reordering the sentence around it, where <bdi> cannot be used. */
export function isolate(name: string) {
  return `\u2068${name.replace(/[\u202A-\u202E\u2066-\u2069]/g, '')}\u2069`
}
