import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { effectScope } from 'vue'
import { refusalFrom } from '../api/refusal'
import { pace, usePolled } from './polled'

let scope = effectScope()
const poll = <T>(load: () => Promise<T>) => scope.run(() => usePolled(load)) as ReturnType<typeof usePolled<T>>
const after = <T>(ms: number, value: T) => new Promise<T>(resolve => setTimeout(resolve, ms, value))

beforeEach(() => {
  vi.useFakeTimers()
  scope = effectScope()
})

afterEach(async () => {
  scope.stop()
  await vi.runAllTimersAsync()
})

test('polls never overlap, however slow the answers', async () => {
  const log: string[] = []
  const load = async () => {
    log.push('start')
    log.push(await after(5 * pace.normal, 'end'))
  }
  poll(load)
  poll(load)
  await vi.advanceTimersByTimeAsync(14 * pace.normal)
  expect(log).toEqual(['start', 'end', 'start', 'end', 'start'])
})

test('a reading that began before a change does not undo it', async () => {
  const polled = poll(() => after(100, 'old'))
  await vi.advanceTimersByTimeAsync(50)
  polled.set('new')
  await vi.advanceTimersByTimeAsync(100)
  expect(polled.data).toBe('new')
})

test('a failure keeps the last reading, and clears on the next success', async () => {
  const polled = poll(vi.fn().mockResolvedValueOnce(1).mockRejectedValueOnce(refusalFrom(502, '<html>')).mockResolvedValue(2))
  await vi.advanceTimersByTimeAsync(pace.normal)
  expect(polled).toMatchObject({ data: 1, problem: { code: 'unexpected', detail: 'HTTP 502' } })
  await vi.advanceTimersByTimeAsync(pace.normal)
  expect(polled).toMatchObject({ data: 2, problem: undefined })
})

test('polling ends with its screen', async () => {
  const load = vi.fn(() => after(100, 1))
  poll(load)
  await vi.advanceTimersByTimeAsync(50)
  scope.stop()
  await vi.advanceTimersByTimeAsync(10 * pace.normal)
  expect(load).toHaveBeenCalledOnce()
})
