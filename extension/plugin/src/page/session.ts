import { refusalFrom } from '../api/refusal'
import { requestTimeoutMs } from '../host'

// sessionStorage belongs to one port and one tab. A cookie would go to every server on this machine.
const tokenKey = 'datashare-network-token'

async function request(method: string, path: string, body?: unknown, token?: string): Promise<unknown> {
  const headers = new Headers()
  if (token) headers.set('Authorization', `Bearer ${token}`)
  if (body !== undefined) headers.set('Content-Type', 'application/json')
  const signal = AbortSignal.timeout(requestTimeoutMs)
  const response = await fetch(path, { method, headers, body: JSON.stringify(body), signal, cache: 'no-store', credentials: 'omit' })
    .catch(() => Promise.reject(refusalFrom(undefined, undefined)))
  if (!response.ok) throw refusalFrom(response.status, await response.json().catch(() => undefined))
  return response.status === 204 ? undefined : response.json()
}

export const ticketIn = (address: string) => new URLSearchParams(new URL(address).hash.slice(1)).get('ticket')
export const hasToken = () => sessionStorage.getItem(tokenKey) !== null

/** Trades the single-use ticket in the address, if there is one, for this tab's token. */
export async function redeemAddress(): Promise<boolean> {
  const ticket = ticketIn(location.href)
  if (ticket === null) return false
  history.replaceState(null, '', location.pathname)
  return redeem(ticket)
}

export async function redeem(ticket: string): Promise<boolean> {
  try {
    const { token } = (await request('POST', '/session', { ticket })) as { token: string }
    sessionStorage.setItem(tokenKey, token)
    return true
  } catch {
    return false // The first call then fails, and the page says how to get a new address.
  }
}

export function send(method: string, path: string, body?: unknown): Promise<unknown> {
  const token = sessionStorage.getItem(tokenKey)
  return token ? request(method, `/api/v1${path}`, body, token) : Promise.reject(refusalFrom(401, undefined))
}
