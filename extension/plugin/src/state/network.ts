import { reactive, shallowReactive } from 'vue'
import { call } from '../api/call'
import type { LocalDocument, Status } from '../api/types'
import { setHost, type Host } from '../host'
import type { Choices } from '../logic/selection'
import type { Terms } from '../logic/terms'
import { pace, usePolled, type Polled } from './polled'

export let status: Polled<Status>

/** Passed between screens in memory, because addresses end up in the browser's history. */
export const workspace = shallowReactive<{
  terms: Terms
  document?: Omit<LocalDocument, 'title'>
  conversation?: string
  /** Unpublished choices, and the published selection that they started from. */
  share?: { basis: string, choices: Choices }
}>({ terms: [] })

/** Unsent text, by recipient. It is never stored. */
export const drafts = reactive(new Map<string, string>())

export function hasJoined({ membership }: Status) {
  return !['none', 'joining', 'sign_in'].includes(membership.state)
}

export function isRevoked({ membership }: Status) {
  return membership.state === 'revoking' || membership.state === 'revoked'
}

export function connect(host: Host) {
  setHost(host)
  status = usePolled(() => call('get', '/status'), (current) => {
    if (status.problem?.code === 'forbidden') return Infinity
    if (document.hidden) return pace.slow
    const changing = status.problem?.code === 'sidecar_starting' || current?.membership.state === 'joining'
    return changing ? pace.quick : pace.normal
  })
  document.addEventListener('visibilitychange', () => {
    if (!document.hidden) void status.refresh()
  })
}
