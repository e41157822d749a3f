<script setup lang="ts">
import { call } from '../../api/call'
import type { Notice } from '../../api/types'
import { host } from '../../host'
import { t, tOr } from '../../i18n'
import { day } from '../../i18n/format'
import { useAction } from '../../state/action'
import { status } from '../../state/network'
import ProblemAlert from './ProblemAlert.vue'
import RefreshButton from './RefreshButton.vue'

defineProps<{ notices: Notice[] }>()

// The sidecar stops asking the organization after a refusal, until it is told that something has changed.
const mendedByOrganization: Notice['code'][] = [
  'sign_in_refused', 'sign_in_broken', 'sign_in_port_busy', 'suspended', 'no_traffic_tokens', 'no_record_tokens',
  'tokens_incomplete', 'grant_uneven', 'issuer_unreachable'
]
function canRetry({ code }: Notice) {
  return code === 'sign_in_needed' ? !status.data?.membership.signInUrl : mendedByOrganization.includes(code)
}

const mendedUnderShare: Notice['code'][] = ['never_share_published', 'shared_deleted', 'share_unchecked']

const action = useAction()
const dismiss = (code: string) => action.run(() => call('delete', '/problems/{code}', code).then(status.refresh))
</script>

<template>
  <div v-for="notice in notices" :key="notice.code" class="alert alert-warning dsn-alert" role="status">
    <div>
      <p>{{ tOr(`notice.${notice.code}`, notice.detail) }}</p>
      <p v-if="notice.before" class="fw-bold">{{ t('status.upgradeBefore', { day: day(notice.before) }) }}</p>
      <details class="small mt-1">
        <summary>{{ t('common.details') }}</summary>
        <p lang="en">{{ notice.detail }}</p>
      </details>
    </div>
    <button v-if="notice.dismissible" type="button" class="btn btn-sm dsn-quiet" @click="dismiss(notice.code)">
      {{ t('status.dismiss') }}
    </button>
    <a v-else-if="mendedUnderShare.includes(notice.code)" class="btn btn-sm dsn-quiet" :href="host.href('share')">{{ t('status.goToShare') }}</a>
    <RefreshButton v-else-if="canRetry(notice)" :label="t('common.retry')" />
  </div>
  <ProblemAlert :problem="action.problem" />
</template>
