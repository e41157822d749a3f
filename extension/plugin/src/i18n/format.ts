import { isolate, language, t } from '.'

type Units = readonly [[string, number], ...[string, number][]]

const timeUnits: Units = [['second', 1], ['minute', 60], ['hour', 3600], ['day', 86_400]]
const sizeUnits: Units = [['kilobyte', 1e3], ['megabyte', 1e6], ['gigabyte', 1e9]]

function inUnit(amount: number, unit: string, options: Intl.NumberFormatOptions = {}) {
  return amount.toLocaleString(language(), { style: 'unit', unit, unitDisplay: 'long', maximumFractionDigits: 0, ...options })
}

export function number(amount: number) {
  return amount.toLocaleString(language())
}

/** A rough length of time. A unit is used from one and a half of it, so that rounding stays small. */
export function duration(seconds: number) {
  const [unit, length] = timeUnits.findLast(([, length]) => seconds >= 1.5 * length || seconds === length) ?? timeUnits[0]
  return inUnit(Math.max(1, seconds / length), unit)
}

export function size(bytes: number) {
  const [unit, length] = sizeUnits.findLast(([, length]) => bytes >= length) ?? sizeUnits[0]
  return inUnit(bytes / length, unit, { unitDisplay: 'short', maximumFractionDigits: 1 })
}

export function moment(time: string) {
  return new Date(time).toLocaleString(language(), { dateStyle: 'medium', timeStyle: 'short' })
}

export function day(time: string) {
  return new Date(time).toLocaleDateString(language(), { dateStyle: 'long' })
}

/** The first few of a list of names, which may itself be a sample of a larger total. */
export function some(names: string[], total = names.length, most = 5) {
  const listed = names.slice(0, most).map(isolate)
  const more = total - listed.length
  return listed.join(', ') + (more > 0 ? ` ${t('preview.andMore', { n: more })}` : '')
}
