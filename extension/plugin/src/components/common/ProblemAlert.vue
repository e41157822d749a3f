<script setup lang="ts">
import { computed } from 'vue'
import type { Problem } from '../../api/types'
import { t, tOr } from '../../i18n'

const props = defineProps<{ problem?: Problem, retry?: () => unknown }>()

const summary = computed(() => tOr(`problem.${props.problem?.code}`, ''))
// With these, the cause is in the detail alone.
const needDetail = ['unexpected', 'sidecar_failed', 'forbidden', 'bad_names', 'source_unavailable', 'bad_file', 'too_large', 'bad_list', 'bad_bridges']
</script>

<template>
  <div v-if="problem" class="alert alert-danger dsn-alert" role="alert">
    <div>
      <p :lang="summary ? undefined : 'en'">{{ summary || problem.detail }}</p>
      <details v-if="summary && problem.detail" class="small mt-1" :open="needDetail.includes(problem.code)">
        <summary>{{ t('common.details') }}</summary>
        <p lang="en">{{ problem.detail }}</p>
      </details>
    </div>
    <button v-if="retry" type="button" class="btn btn-sm dsn-quiet" @click="retry()">{{ t('common.retry') }}</button>
  </div>
</template>
