import { refusalFrom } from '../api/refusal'
import { requestTimeoutMs, type Host, type Section } from '../host'
import type { Core } from './datashare'

export const routeTo = (section: Section) => ({ name: `network.${section}` })

export function datashareHost(core: Core): Required<Host> {
  // sendAction adds the CSRF header, which fetch would not.
  async function request(method: string, url: string, data?: unknown) {
    const answer = await core.api.sendAction(url, { method, data, timeout: requestTimeoutMs }).catch((error: unknown) => {
      const { response } = error as { response?: { status: number, data: unknown } }
      throw refusalFrom(response?.status, response?.data)
    })
    // Datashare's web server sends a status that it does not know, such as 422, as 200.
    const { status } = (answer ?? {}) as { status?: unknown }
    if (typeof status === 'number' && status >= 400) throw refusalFrom(status, answer)
    return answer
  }

  return {
    kind: 'datashare',
    send: (method, path, body) => request(method, `/api/network/v1${path}`, body),
    start: async () => void (await request('POST', '/api/network/start')),
    locale: () => core.i18n.global.locale.value,
    href: section => core.router.resolve(routeTo(section)).href,
    open: section => void core.router.push(routeTo(section)),
    documentHref: ({ project, id, routing }) =>
      core.router.resolve({ name: 'document-standalone', params: { index: project, id, routing } }).href,
    starredDocuments: project => request('GET', `/api/${encodeURIComponent(project)}/documents/starred`) as Promise<string[]>
  }
}
