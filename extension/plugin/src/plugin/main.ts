import '../styles/network.css'
import { defineAsyncComponent, defineComponent, h, type Component } from 'vue'
import NetworkApp from '../components/NetworkApp.vue'
import { sections } from '../host'
import { t } from '../i18n'
import { sectionIcons } from '../icons'
import { connect, status } from '../state/network'
import { countNewsInTitle } from '../state/news'
import type { Core } from './datashare'
import DocumentButton from './DocumentButton.vue'
import { datashareHost, routeTo } from './host'
import SidebarSection from './SidebarSection.vue'

const basePath = '/network'

function addPages(core: Core) {
  // Datashare's header holds the button that brings back a closed sidebar.
  const header = defineAsyncComponent(async () => (await core.findComponent('PageHeader/PageHeaderNav')) ?? (() => null))
  // Datashare's layout route has no name, so it cannot be a parent. Its component can be used again.
  core.router.addRoute({
    path: basePath,
    component: core.router.options.routes.find(route => route.path === '/')?.component,
    redirect: routeTo('search'),
    children: sections.map(section => ({
      ...routeTo(section),
      path: section,
      meta: { title: () => t('app.name'), icon: sectionIcons[section] },
      component: defineComponent(() => () => h('div', [
        h(header, { noBreadcrumb: true, noToggleSettings: true }),
        h(NetworkApp, { section, class: 'dsn-in-datashare' })
      ]))
    }))
  })
}

/** Datashare has already set off for its error page. A new navigation cancels that one. */
function reopenDirectLink({ router }: Core) {
  const path = location.hash.slice(1)
  if (path.startsWith(basePath)) void router.replace(path)
}

/** On a shared Datashare, the other users see nothing of the network. */
function addHook(core: Core, target: string, component: Component, props: object = {}) {
  const definition = defineComponent({
    inheritAttrs: false,
    setup: (_, { attrs }) => () => {
      const allowed = status.problem ? status.problem.code !== 'forbidden' : status.data
      return allowed ? h(component, { ...attrs, ...props }) : null
    }
  })
  core.registerHook({ name: `network:${target}`, target, definition })
}

async function install(core: Core) {
  await core.ready
  const host = datashareHost(core)
  connect(host)
  // Nothing may be awaited before these two, or a reload shows the error page meanwhile.
  addPages(core)
  reopenDirectLink(core)
  countNewsInTitle()
  // On every load, so that being online says nothing about using the network. The status reports a failure.
  void status.refresh().then(host.start).then(status.refresh, () => undefined)

  const [section, entry] = await Promise.all(
    ['AppSidebar/AppSidebarSection', 'AppSidebar/AppSidebarSectionEntry'].map(path => core.findComponent(path))
  )
  addHook(core, 'app-sidebar-sections:after', SidebarSection, { hostSection: section, hostEntry: entry })
  addHook(core, 'document-view-title:after', DocumentButton)
}

if (window.datashare) void install(window.datashare)
else document.addEventListener('datashare:ready', event => void install((event as CustomEvent<{ core: Core }>).detail.core), { once: true })
