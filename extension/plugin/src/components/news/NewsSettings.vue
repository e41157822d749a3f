<script setup lang="ts">
import { computed, useId } from 'vue'
import { call } from '../../api/call'
import { language, t } from '../../i18n'
import { useAction } from '../../state/action'
import { show } from '../../state/network'
import { pace, usePolled } from '../../state/polled'
import LoadState from '../common/LoadState.vue'
import ProblemAlert from '../common/ProblemAlert.vue'
import WatchText from '../results/WatchText.vue'

const id = useId()
const preferences = usePolled(() => call('get', '/preferences'), () => pace.slow)
const watching = usePolled(() => call('get', '/watches'), () => pace.slow)
const shares = computed(() => [...new Set([0, 10, 25, 50, 75, 100, watching.data?.share ?? 0])].sort((a, b) => a - b))

defineExpose({ focus: () => document.getElementById(id)?.focus() })

const sharing = useAction()
const notifying = useAction()

const setShare = (select: HTMLSelectElement) => sharing.run(async () => {
  await call('put', '/preferences', { watchShare: Number(select.value) })
  await watching.refresh()
})

const notify = (notifications: boolean) => notifying.run(async () => {
  preferences.set(await call('put', '/preferences', { notifications, language: language() }))
})
</script>

<template>
  <div class="dsn-stack">
    <section class="dsn-card dsn-stack gap-2">
      <h2>{{ t('watch.title') }}</h2>
      <LoadState :of="watching" />
      <template v-if="watching.data">
        <p v-if="watching.data.watches.length === 0" class="dsn-muted small">{{ t('watch.none') }}</p>
        <ul v-else class="dsn-list">
          <li v-for="watch in watching.data.watches" :key="watch.list ?? watch.search">
            <div>
              <button type="button" class="dsn-link" @click="show(watch)"><bdi>{{ watch.title || t('list.untitled') }}</bdi></button>
              · {{ t(`watch.${watch.every}`) }}
              <WatchText :watch />
            </div>
          </li>
        </ul>
        <div class="dsn-row">
          <label :for="id">{{ t('watch.share') }}</label>
          <select :id class="form-select form-select-sm w-auto" :value="watching.data.share" @change="setShare($event.target as HTMLSelectElement)">
            <option v-for="share in shares" :key="share" :value="share">{{ t('watch.percent', { n: share }) }}</option>
          </select>
        </div>
        <p class="dsn-muted small">{{ t('watch.used', { n: watching.data.used, total: watching.data.allowed }) }}</p>
        <p v-if="watching.data.needed > watching.data.allowed" class="alert alert-warning">{{ t('watch.short', { n: watching.data.needed }) }}</p>
        <ProblemAlert :problem="sharing.problem" />
      </template>
    </section>

    <section class="dsn-card dsn-stack gap-2">
      <h2>{{ t('notify.title') }}</h2>
      <p class="dsn-muted small">{{ t('notify.text') }}</p>
      <LoadState :of="preferences" />
      <div v-if="preferences.data">
        <button type="button" class="btn btn-sm dsn-quiet" :aria-disabled="notifying.busy" @click="notify(!preferences.data.notifications)">
          {{ t(preferences.data.notifications ? 'notify.off' : 'notify.on') }}
        </button>
      </div>
      <ProblemAlert :problem="notifying.problem" />
    </section>
  </div>
</template>
