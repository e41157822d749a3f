<script setup lang="ts">
import type { Problem } from '../../api/types'
import { t } from '../../i18n'
import { status } from '../../state/network'
import ProblemAlert from './ProblemAlert.vue'

defineProps<{ of: { data?: unknown, problem?: Problem, refresh?: () => unknown }, label?: string }>()
</script>

<template>
  <!-- When everything fails for one reason, the frame says so once. -->
  <ProblemAlert v-if="of.problem && of.problem.code !== status.problem?.code" :problem="of.problem" :retry="of.refresh" />
  <p v-else-if="of.data === undefined" class="dsn-muted d-flex align-items-center gap-2" role="status">
    <span class="spinner-border spinner-border-sm flex-shrink-0" aria-hidden="true" />
    {{ label ?? t('common.loading') }}
  </p>
</template>
