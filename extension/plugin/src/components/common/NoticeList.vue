<script setup lang="ts">
import { call } from '../../api/call'
import type { Notice } from '../../api/types'
import { t, tOr } from '../../i18n'
import { useAction } from '../../state/action'
import { status } from '../../state/network'
import ProblemAlert from './ProblemAlert.vue'
import RefreshButton from './RefreshButton.vue'

defineProps<{ notices: Notice[] }>()

// The sidecar stops asking the organization after a refusal, until it is told that something has changed.
const mendedByOrganization: Notice['code'][] = ['sign_in_refused', 'suspended', 'no_traffic_tokens', 'no_record_tokens']

const action = useAction()
const dismiss = (code: string) => action.run(() => call('delete', '/problems/{code}', code).then(status.refresh))
</script>

<template>
  <div v-for="notice in notices" :key="notice.code" class="alert alert-warning dsn-alert" role="status">
    <div>
      <p>{{ tOr(`notice.${notice.code}`, notice.detail) }}</p>
      <details class="small mt-1">
        <summary>{{ t('common.details') }}</summary>
        <p lang="en">{{ notice.detail }}</p>
      </details>
    </div>
    <button v-if="notice.dismissible" type="button" class="btn btn-sm dsn-quiet" @click="dismiss(notice.code)">
      {{ t('status.dismiss') }}
    </button>
    <RefreshButton v-else-if="mendedByOrganization.includes(notice.code)" :label="t('common.retry')" />
  </div>
  <ProblemAlert :problem="action.problem" />
</template>
