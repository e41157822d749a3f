import { expect, test, vi } from 'vitest'
import { datashareHost } from './host'

test('a body that Datashare would write to disk is never sent', async () => {
  const sendAction = vi.fn().mockResolvedValue({})
  const { send } = datashareHost({ api: { sendAction } } as never)
  await expect(send('POST', '/preview', { neverShare: ['Ж'.repeat(1 << 19)] })).rejects.toThrow('selection_too_large')
  expect(sendAction).not.toHaveBeenCalled()
  await send('POST', '/preview', { neverShare: ['x'.repeat(1 << 19)] })
  expect(sendAction).toHaveBeenCalledOnce()
})
