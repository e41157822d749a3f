import type { Ticket } from '../api/types'
import { redeem, send, ticketIn } from './session'

// A channel reaches only the tabs of this very address, port included, in this browser profile.
const channel = new BroadcastChannel('datashare-network-tabs')

type Note = { wanted: string } | { offeredTo: string, ticket: string }

/** Lets a new tab in, with a single-use ticket. The token itself never leaves this tab. */
export function admitOtherTabs() {
  channel.addEventListener('message', async ({ data }: MessageEvent<Note>) => {
    if (!('wanted' in data)) return
    // A tab that is locked too has nothing to offer.
    const made = (await send('POST', '/tickets').catch(() => undefined)) as Ticket | undefined
    if (made) channel.postMessage({ offeredTo: data.wanted, ticket: ticketIn(made.url) })
  })
}

/** Resolves once another tab has let this one in, which is never if there is none. */
export function askOtherTabs(): Promise<void> {
  const me = crypto.randomUUID()
  return new Promise((resolve) => {
    channel.addEventListener('message', async ({ data }: MessageEvent<Note>) => {
      const mine = 'offeredTo' in data && data.offeredTo === me
      if (mine && await redeem(data.ticket)) resolve()
    })
    channel.postMessage({ wanted: me })
  })
}
