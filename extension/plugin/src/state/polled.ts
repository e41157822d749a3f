import { getCurrentScope, onScopeDispose, shallowReactive } from 'vue'
import { problemOf } from '../api/refusal'
import type { Problem } from '../api/types'

export const pace = { quick: 700, normal: 3000, slow: 15_000 }

export interface Polled<T> {
  data?: T
  problem?: Problem
  refresh(): Promise<void>
  /** Takes the answer to a change, and discards any older reading still on its way. */
  set(data: T): void
}

// Datashare has ten threads for all its users, so polls take turns.
let queue = Promise.resolve()

/** Keeps a reading current until the calling component goes away. The last good one outlives a failure. */
export function usePolled<T>(load: () => Promise<T>, delay: (data?: T) => number = () => pace.normal): Polled<T> {
  let timer: ReturnType<typeof setTimeout> | undefined
  let turn = 0

  function cancel() {
    clearTimeout(timer)
    return ++turn
  }

  let stopped = false
  function schedule() {
    const wait = delay(polled.data)
    if (!stopped && Number.isFinite(wait)) timer = setTimeout(polled.refresh, wait)
  }

  async function read(mine: number) {
    if (mine !== turn || stopped) return
    const outcome = await load().then(
      data => ({ data, problem: undefined }),
      (error: unknown) => ({ problem: problemOf(error) })
    )
    if (mine !== turn) return
    Object.assign(polled, outcome)
    schedule()
  }

  const polled: Polled<T> = shallowReactive({
    refresh() {
      const mine = cancel()
      return (queue = queue.then(() => read(mine)))
    },
    set(data: T) {
      cancel()
      Object.assign(polled, { data, problem: undefined })
      schedule()
    }
  })

  if (getCurrentScope()) {
    onScopeDispose(() => {
      stopped = true
      cancel()
    })
  }
  void polled.refresh()
  return polled
}
