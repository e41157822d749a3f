// A stand-in for Datashare's client. It keeps the behaviour that a plugin can trip over:
// the router comes after the ready event, the layout route has no name, unknown paths go to "error",
// only sendAction adds the CSRF header, a 401 becomes a TypeError, components load late, projects have labels,
// the title is set afresh on each page, and a language that has any message is taken as loaded.
import './host.scss'
import axios, { type AxiosRequestConfig } from 'axios'
import * as Vue from 'vue'
import { createI18n } from 'vue-i18n'
import { createRouter, createWebHashHistory, RouterView, type Router } from 'vue-router'
import { DocumentView, ErrorView, findable, hooks, Layout } from './components'

const titles: Record<string, string> = { en: 'Test host', fr: 'Hôte de test', es: 'Anfitrión de prueba' }
const i18n = createI18n<object, string, false>({ legacy: false, locale: 'en', fallbackLocale: 'en', messages: { en: { title: titles.en } } })
const api = axios.create({ xsrfCookieName: '_ds_csrf_token', xsrfHeaderName: 'X-DS-CSRF-TOKEN' })
const app = Vue.createApp(RouterView).use(i18n)

const chunkLoadMs = 200
const projects = [{ name: 'harbour-leak', label: 'Harbour papers' }, { name: 'port-contracts' }]

async function sendAction(url: string, config: AxiosRequestConfig = {}) {
  try {
    return (await api.request({ url, ...config })).data
  } catch (error) {
    // Datashare's handler calls core.toast, which does not exist.
    if (axios.isAxiosError(error) && error.response?.status === 401) Reflect.get(core, 'toast').error()
    throw error
  }
}

const core = {
  vue: app,
  i18n,
  router: undefined as Router | undefined,
  ready: configure(),
  api: { sendAction },
  async findComponent(path: string) {
    await new Promise(resolve => setTimeout(resolve, chunkLoadMs))
    return findable[path] ?? null
  },
  findProject: (name: string) => projects.find(project => project.name === name),
  registerHook(hook: (typeof hooks)[number]) {
    if (!hooks.some(({ name }) => name === hook.name)) hooks.push(hook)
  },
  async loadI18Locale(locale: string) {
    if (Object.keys(i18n.global.getLocaleMessage(locale)).length === 0) i18n.global.setLocaleMessage(locale, { title: titles[locale] })
    i18n.global.locale.value = locale
  }
}

async function configure() {
  const dark = matchMedia('(prefers-color-scheme: dark)')
  const setTheme = () => document.body.setAttribute('data-bs-theme', dark.matches ? 'dark' : 'light')
  dark.addEventListener('change', setTheme)
  setTheme()
  await fetch('/api/users/me') // Datashare's first call, whose answer sets the CSRF cookie.
  document.dispatchEvent(new CustomEvent('datashare:ready', { detail: { core } }))
}

void core.ready.then(() => {
  core.router = createRouter({
    history: createWebHashHistory(),
    routes: [
      {
        path: '/',
        component: Layout,
        children: [
          { name: 'landing', path: '', component: { template: '<h1 class="p-4">Projects</h1>' } },
          { name: 'document-standalone', path: '/ds/:index/:id/:routing?', component: DocumentView }
        ]
      },
      { name: 'error', path: '/:pathMatch(.*)*', component: ErrorView }
    ]
  })
  core.router.beforeEach(({ meta: { title } }) => {
    document.title = `${typeof title === 'function' ? title(core) : i18n.global.t(String(title ?? 'title'))} - Datashare`
  })
  app.use(core.router).mount('#app')
})

Object.assign(window, { datashare: core, __VUE_SHARED__: Vue })
