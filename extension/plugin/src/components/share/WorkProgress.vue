<script setup lang="ts">
import type { Work } from '../../api/types'
import { t } from '../../i18n'
import ProblemAlert from '../common/ProblemAlert.vue'
import ProgressBar from '../common/ProgressBar.vue'

defineProps<{ work: Work }>()
</script>

<template>
  <ProgressBar v-if="work.state === 'reading' || work.state === 'encoding'" :label="t(`work.${work.state}`)" :done="work.done" :total="work.total" />
  <ProblemAlert v-else-if="work.state === 'failed'" :problem="work.problem ?? { code: 'unexpected', detail: '' }" />
</template>
