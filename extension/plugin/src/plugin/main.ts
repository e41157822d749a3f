import '../styles/network.css'
import { defineComponent, h, type Component } from 'vue'
import NetworkApp from '../components/NetworkApp.vue'
import { sections } from '../host'
import { t } from '../i18n'
import { sectionIcons } from '../icons'
import { connect, status } from '../state/network'
import type { Core } from './datashare'
import DocumentButton from './DocumentButton.vue'
import { datashareHost, routeTo } from './host'
import SidebarSection from './SidebarSection.vue'

const basePath = '/network'

function addPages(core: Core, header: Component | null) {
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
        // Datashare's header holds the button that brings back a closed sidebar.
        header && h(header, { noBreadcrumb: true, noToggleSettings: true }),
        h(NetworkApp, { section, class: 'dsn-in-datashare' })
      ]))
    }))
  })
}

/** A direct link to one of the pages was resolved, as "not found", before they were added. */
async function reopenDirectLink({ router }: Core) {
  await router.isReady()
  const { name, fullPath } = router.currentRoute.value
  if (name === 'error' && fullPath.startsWith(basePath)) await router.replace(fullPath)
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
  // On every load, so that being online says nothing about using the network. The status reports a failure.
  void status.refresh().then(host.start).then(status.refresh, () => undefined)

  const [header, section, entry] = await Promise.all(
    ['PageHeader/PageHeaderNav', 'AppSidebar/AppSidebarSection', 'AppSidebar/AppSidebarSectionEntry'].map(path => core.findComponent(path))
  )
  addPages(core, header ?? null)
  addHook(core, 'app-sidebar-sections:after', SidebarSection, { hostSection: section, hostEntry: entry })
  addHook(core, 'document-view-title:after', DocumentButton)
  await reopenDirectLink(core)
}

if (window.datashare) void install(window.datashare)
else document.addEventListener('datashare:ready', event => void install((event as CustomEvent<{ core: Core }>).detail.core), { once: true })
