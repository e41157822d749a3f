<script setup lang="ts">
import { ref } from 'vue'
import { call } from '../../api/call'
import type { Check } from '../../api/types'
import { t, tOr } from '../../i18n'
import { useAction } from '../../state/action'
import LoadState from '../common/LoadState.vue'
import FindingText from './FindingText.vue'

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
      <li v-for="{ name, state, code, params, detail } in checks" :key="name">
        <div>
          <p class="dsn-state" :data-state="state">{{ tOr(`check.${name}`, name) }} · {{ tOr(`checks.${state}`, state) }}</p>
          <FindingText :code :params :detail />
        </div>
      </li>
    </ul>
  </section>
</template>
