import type { Component, Ref } from 'vue'

interface Location {
  name?: string
  params?: Record<string, string>
}

interface Request {
  method: string
  data?: unknown
  timeout: number
  validateStatus(status: number): boolean
}

/** All that the plugin uses of Datashare's core. The less there is, the less an upgrade can break. */
export interface Core {
  ready: Promise<unknown>
  api: { sendAction(url: string, config: Request): Promise<unknown> }
  i18n: { global: { locale: Ref<string> } }
  router: {
    options: { routes: { path: string, component?: unknown }[] }
    addRoute(route: object): void
    resolve(to: Location): { href: string }
    push(to: Location): Promise<unknown>
    replace(to: string): Promise<unknown>
  }
  findComponent(path: string): Promise<Component | null>
  findProject(name: string): { label?: string } | undefined
  registerHook(hook: { name: string, target: string, definition: Component }): void
}

declare global {
  interface Window {
    datashare?: Core
  }
}
