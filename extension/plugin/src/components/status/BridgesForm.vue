<script setup lang="ts">
import { computed, ref, useId } from 'vue'
import { call } from '../../api/call'
import { t } from '../../i18n'
import { useAction } from '../../state/action'
import { status } from '../../state/network'
import { pace, usePolled } from '../../state/polled'
import { privateField } from '../common/privateField'
import ProblemAlert from '../common/ProblemAlert.vue'

const id = useId()
const bridges = usePolled(() => call('get', '/bridges'), data => (data ? Infinity : pace.slow))
const edited = ref<string>()
const text = computed({ get: () => edited.value ?? bridges.data?.lines.join('\n') ?? '', set: value => (edited.value = value) })
const action = useAction()

const save = () => action.run(async () => {
  bridges.set(await call('put', '/bridges', { text: text.value }))
  edited.value = undefined
  void status.refresh()
})
</script>

<template>
  <details v-if="bridges.data && (bridges.data.editable || bridges.data.lines.length)">
    <summary>{{ t('bridges.title') }}</summary>
    <form class="dsn-stack gap-2 mt-2" @submit.prevent="save">
      <p class="small">{{ t('bridges.text') }}</p>
      <label class="fw-bold" :for="id">{{ t('bridges.label') }}</label>
      <textarea :id v-model="text" v-bind="privateField" class="form-control" rows="4" />
      <ProblemAlert :problem="action.problem" />
      <div class="dsn-row gap-3">
        <button class="btn btn-sm btn-action" :aria-disabled="action.busy">{{ t('bridges.save') }}</button>
        <p class="dsn-muted small" role="status">
          {{ bridges.data.editable ? t('bridges.count', { n: bridges.data.lines.length + bridges.data.configured }) : t('finding.tor_bridges_unused') }}
        </p>
      </div>
    </form>
  </details>
</template>
