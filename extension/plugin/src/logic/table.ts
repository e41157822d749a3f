export const pageSize = 100

export interface Order<Column extends string> {
  by: Column
  descending: boolean
}

/** Ticks or unticks the values between two rows of a page, both included. Other pages keep their ticks. */
export function tickRange(ticked: string[], page: string[], one: number, other: number, on: boolean): string[] {
  const range = page.slice(Math.min(one, other), Math.max(one, other) + 1)
  return on ? [...new Set([...ticked, ...range])] : ticked.filter(value => !range.includes(value))
}

/** A text without capitals or accents, for a filter. */
export const plain = (text: string) => text.normalize('NFKD').replace(/\p{M}/gu, '').trim().toLowerCase()
