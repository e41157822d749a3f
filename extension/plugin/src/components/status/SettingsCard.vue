<script setup lang="ts">
import { computed, ref, useId, watch } from 'vue'
import { call } from '../../api/call'
import type { Settings, Status } from '../../api/types'
import { t } from '../../i18n'
import { useAction } from '../../state/action'
import { status } from '../../state/network'
import { usePolled } from '../../state/polled'
import ExpirySelect from '../common/ExpirySelect.vue'
import LoadState from '../common/LoadState.vue'
import ProblemAlert from '../common/ProblemAlert.vue'

defineProps<{ answering: Status['answering'] }>()

const maxDailyCap = 100_000
const id = useId()
const action = useAction()
const stored = usePolled(() => call('get', '/settings'))
const edits = ref<Partial<Settings>>({})
const shown = computed(() => stored.data && { ...stored.data, ...edits.value })
const saved = ref(false)
watch(edits, () => (saved.value = false), { deep: true, flush: 'sync' })

const save = (change: Partial<Settings>) => action.run(async () => {
  stored.set(await call('put', '/settings', { ...(await call('get', '/settings')), ...change }))
  void status.refresh()
})

async function submit() {
  if (!(await save(edits.value))) return
  edits.value = {}
  saved.value = true
}
</script>

<template>
  <section class="dsn-card dsn-stack">
    <div class="dsn-row justify-content-between">
      <h2>{{ t('settings.title') }}</h2>
      <button v-if="shown" type="button" class="btn btn-sm" :class="shown.paused ? 'btn-action' : 'dsn-quiet'" @click="save({ paused: !shown.paused })">
        {{ t(shown.paused ? 'settings.resume' : 'settings.pause') }}
      </button>
    </div>
    <LoadState :of="stored" />
    <form v-if="shown" class="dsn-stack" @submit.prevent="submit">
      <div>
        <p class="dsn-state" :data-state="shown.paused ? 'off' : 'ready'" role="status">{{ t(shown.paused ? 'settings.paused' : 'settings.answering') }}</p>
        <p class="dsn-muted small">{{ t('settings.today', { n: answering.answeredToday, waiting: answering.waiting }) }}</p>
      </div>
      <div>
        <div class="dsn-row">
          <label :for="id">{{ t('settings.cap') }}</label>
          <input
            :id
            class="form-control dsn-number"
            type="number"
            min="1"
            :max="maxDailyCap"
            required
            :value="shown.dailyCap || ''"
            :aria-describedby="`${id}-help`"
            @input="edits.dailyCap = Number(($event.target as HTMLInputElement).value)"
          >
        </div>
        <p :id="`${id}-help`" class="dsn-muted small mt-1">{{ t('settings.capHelp') }}</p>
      </div>
      <ExpirySelect :label="t('settings.expiry')" :seconds="shown.expireAfterSeconds" @choose="edits.expireAfterSeconds = $event" />
      <ProblemAlert :problem="action.problem" />
      <div class="dsn-row gap-3">
        <button class="btn btn-action" :aria-disabled="action.busy">{{ t('common.save') }}</button>
        <p class="dsn-muted small" role="status">{{ saved ? t('common.saved') : '' }}</p>
      </div>
    </form>
  </section>
</template>
