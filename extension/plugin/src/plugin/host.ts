import { Refusal, refusalFrom } from '../api/refusal'
import { requestTimeoutMs, type Host, type Section } from '../host'
import type { Core } from './datashare'

export const routeTo = (section: Section) => ({ name: `network.${section}` })

// Datashare's server would copy a larger body, names and all, to a temporary file.
const maxBodyBytes = 1 << 20

export function datashareHost(core: Core): Required<Host> {
  // sendAction adds the CSRF header, which fetch would not. It must never see a refusal as an error:
  // Datashare's own handler of a 401 throws, and the status is lost.
  async function request(method: string, url: string, data?: unknown) {
    if (new Blob([JSON.stringify(data ?? null)]).size > maxBodyBytes) throw new Refusal({ code: 'selection_too_large', detail: '' })
    let status = 0
    const validateStatus = (received: number) => {
      status = received
      return true
    }
    const answer = await core.api.sendAction(url, { method, data, timeout: requestTimeoutMs, validateStatus })
      .catch(() => Promise.reject(refusalFrom(undefined, undefined)))
    if (status >= 300) throw refusalFrom(status, answer)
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
    projectLabel: name => core.findProject(name)?.label || name,
    starredDocuments: project => request('GET', `/api/${encodeURIComponent(project)}/documents/starred`) as Promise<string[]>
  }
}
