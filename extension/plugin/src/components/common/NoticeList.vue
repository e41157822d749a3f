<script setup lang="ts">
import { call } from '../../api/call'
import type { Notice } from '../../api/types'
import { t, tOr } from '../../i18n'
import { moment } from '../../i18n/format'
import { useAction } from '../../state/action'
import { status } from '../../state/network'
import ProblemAlert from './ProblemAlert.vue'

defineProps<{ notices: Notice[] }>()

const action = useAction()
const dismiss = (code: string) => action.run(() => call('delete', '/problems/{code}', code).then(status.refresh))
</script>

<template>
  <div v-for="notice in notices" :key="notice.code" class="alert alert-warning dsn-alert" role="status">
    <div>
      <p>{{ tOr(`notice.${notice.code}`, notice.detail) }}</p>
      <details class="small mt-1">
        <summary>{{ t('status.since', { time: moment(notice.since) }) }}</summary>
        <p lang="en">{{ notice.detail }}</p>
      </details>
    </div>
    <button v-if="notice.dismissible" type="button" class="btn btn-sm dsn-quiet" @click="dismiss(notice.code)">
      {{ t('status.dismiss') }}
    </button>
  </div>
  <ProblemAlert :problem="action.problem" />
</template>
