import { shallowReactive } from 'vue'
import { call } from '../api/call'
import { problemOf } from '../api/refusal'
import type { NeverShareChange, Problem } from '../api/types'
import { pace, usePolled } from './polled'

export type NeverShare = ReturnType<typeof useNeverShare>

/** The never-share list. Unlike other actions, a change made while one is at work waits its turn and is never dropped. */
export function useNeverShare() {
  let queue: Promise<unknown> = Promise.resolve()

  async function save(prepare: () => NeverShareChange | Promise<NeverShareChange>) {
    try {
      const saved = await call('post', '/never-share', await prepare())
      list.stored.set(saved)
      list.changes++
      return saved
    } catch (error) {
      list.problem = problemOf(error)
      return undefined
    } finally {
      list.saving--
    }
  }

  const list = shallowReactive({
    stored: usePolled(() => call('get', '/never-share'), () => pace.slow),
    problem: undefined as Problem | undefined,
    saving: 0,
    changes: 0,
    /** Resolves to the saved list, or to nothing after a failure. */
    change(prepare: Parameters<typeof save>[0]) {
      if (list.saving++ === 0) list.problem = undefined
      const saved = queue.then(() => save(prepare))
      queue = saved
      return saved
    }
  })
  return list
}
