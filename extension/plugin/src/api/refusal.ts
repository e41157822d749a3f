import type { Problem } from './types'

/** A failed call. Its message is the code alone, since a detail can quote a name and errors get logged. */
export class Refusal extends Error {
  constructor(readonly problem: Problem) {
    super(problem.code)
  }
}

/** Reads an error answer, which a proxy or Datashare itself may have written in place of the sidecar. */
export function refusalFrom(status: number | undefined, body: unknown): Refusal {
  if (status === 401) return new Refusal({ code: 'signed_out', detail: '' })
  const { code, detail } = (body ?? {}) as Partial<Problem>
  if (typeof code === 'string' && typeof detail === 'string') return new Refusal({ code, detail })
  if (status === undefined) return new Refusal({ code: 'unreachable', detail: '' })
  return new Refusal({ code: 'unexpected', detail: `HTTP ${status}` })
}

export function problemOf(error: unknown): Problem {
  return error instanceof Refusal ? error.problem : { code: 'unexpected', detail: String(error) }
}
