import { onWatcherCleanup, shallowReactive, watch, type WatchSource } from 'vue'
import { problemOf } from '../api/refusal'
import type { Problem } from '../api/types'

export interface Action {
  busy: boolean
  problem?: Problem
  /** Reports success. A second press while the first is at work does nothing. */
  run(work: () => Promise<unknown>): Promise<boolean>
}

export function useAction(): Action {
  const action: Action = shallowReactive({
    busy: false,
    async run(work: () => Promise<unknown>) {
      if (action.busy) return false
      action.busy = true
      action.problem = undefined
      try {
        await work()
        return true
      } catch (error) {
        action.problem = problemOf(error)
        return false
      } finally {
        action.busy = false
      }
    }
  })
  return action
}

const typingPauseMs = 250

/** Looks something up once its input has settled, and ignores answers to earlier inputs. */
export function useLookup<Input, T>(input: WatchSource<Input>, load: (input: Input) => Promise<T> | undefined) {
  const lookup = shallowReactive<{ data?: T, problem?: Problem }>({})
  watch(input, (value) => {
    let current = true
    const timer = setTimeout(async () => {
      const outcome: typeof lookup = { data: undefined, problem: undefined }
      try {
        outcome.data = await load(value)
      } catch (error) {
        outcome.problem = problemOf(error)
      }
      if (current) Object.assign(lookup, outcome)
    }, typingPauseMs)
    onWatcherCleanup(() => {
      current = false
      clearTimeout(timer)
    })
  }, { immediate: true })
  return lookup
}
