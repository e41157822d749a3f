import { defineComponent, h, ref, shallowReactive, Suspense, type Component } from 'vue'

export const hooks = shallowReactive<{ name: string, target: string, definition: Component }[]>([])
const compact = ref(false)

const Hook = defineComponent(
  (props: { name: string, bind: object }) => () =>
    hooks.filter(hook => hook.target === props.name).map(hook => h(Suspense, () => h(hook.definition, props.bind))),
  { props: ['name', 'bind'] }
)

export const Layout = defineComponent({
  components: { Hook },
  setup: () => ({ compact }),
  template: `
    <div class="d-flex">
      <nav class="host-sidebar flex-shrink-0 p-3" :class="{ compact }" aria-label="Sidebar">
        <p v-if="!compact" class="fw-bold">{{ $t('title') }}</p>
        <Hook name="app-sidebar-sections:after" :bind="{ compact, closed: false }" />
      </nav>
      <main class="host-view flex-grow-1"><router-view /></main>
    </div>`
})

export const DocumentView = defineComponent({
  components: { Hook },
  template: `
    <div class="d-flex align-items-center gap-3 p-4">
      <div class="d-flex flex-grow-1 gap-3 justify-content-between align-items-center">
        <h1 class="h6 m-0 host-title">Document {{ $route.params.id }} in {{ $route.params.index }}</h1>
        <span class="btn flex-shrink-0">Default</span>
      </div>
      <Hook name="document-view-title:after" :bind="{ document: $route.params }" />
    </div>`
})

/** It tells the console, so that a test notices it however briefly it shows. */
export const ErrorView = defineComponent({
  mounted: () => console.error('The error page was shown'),
  template: '<h1>Something went wrong</h1>'
})

/** What findComponent offers, with the names, props and slots of Datashare's components. */
export const findable: Record<string, Component> = {
  'AppSidebar/AppSidebarSection': defineComponent({
    props: ['title', 'icon', 'to', 'compact'],
    template: `
      <section>
        <router-link v-if="compact" class="btn" :to="to" :aria-label="title"><component :is="icon" /></router-link>
        <template v-else>
          <h2 class="h6 py-2"><component :is="icon" class="me-2" />{{ title }}</h2>
          <div class="ms-3"><slot /></div>
        </template>
      </section>`
  }),
  'AppSidebar/AppSidebarSectionEntry': defineComponent({
    props: ['icon', 'to'],
    template: `<router-link class="d-flex align-items-center py-1 text-body" :to="to"><component :is="icon" class="me-2" /><slot /></router-link>`
  }),
  'PageHeader/PageHeaderNav': defineComponent({
    props: ['noBreadcrumb', 'noToggleSettings'],
    setup: () => ({ compact }),
    template: `<div class="px-4 py-2"><button class="btn btn-sm" @click="compact = !compact">Toggle sidebar</button></div>`
  })
}
