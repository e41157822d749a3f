<script setup lang="ts">
import { ref } from 'vue'
import { call } from '../../api/call'
import type { Check } from '../../api/types'
import { language, t, tOr } from '../../i18n'
import { useAction } from '../../state/action'
import LoadState from '../common/LoadState.vue'

const action = useAction()
const checks = ref<Check[]>([])

const run = () => action.run(async () => {
  checks.value = []
  checks.value = (await call('post', '/checks')).checks
})
</script>

<template>
  <section class="dsn-card dsn-stack">
    <div class="dsn-row justify-content-between">
      <h2>{{ t('checks.title') }}</h2>
      <button type="button" class="btn btn-sm dsn-quiet" :aria-disabled="action.busy" @click="run">{{ t('checks.run') }}</button>
    </div>
    <LoadState v-if="action.busy || action.problem" :of="action" />
    <ul v-if="checks.length" class="dsn-list">
      <li v-for="{ name, state, detail } in checks" :key="name">
        <div>
          <p class="dsn-state" :data-state="state">{{ tOr(`check.${name}`, name) }} · {{ tOr(`checks.${state}`, state) }}</p>
          <p class="dsn-muted small">{{ tOr(`finding.${name}.${state}`, '') }}</p>
          <details class="small" :open="state !== 'ok' && language() === 'en'">
            <summary>{{ t('common.details') }}</summary>
            <p lang="en">{{ detail }}</p>
          </details>
        </div>
      </li>
    </ul>
  </section>
</template>
