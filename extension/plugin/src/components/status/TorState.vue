<script setup lang="ts">
import type { Status } from '../../api/types'
import { t, tOr } from '../../i18n'
import ProgressBar from '../common/ProgressBar.vue'

defineProps<{ tor: Status['tor'] }>()
</script>

<template>
  <div>
    <ProgressBar v-if="tor.state === 'starting'" :label="t('tor.starting', { n: tor.progress })" :done="tor.progress" :total="100" />
    <p v-else class="dsn-state" :data-state="tor.state">{{ tOr(`tor.${tor.state}`, tor.state) }}</p>
    <p v-if="tor.problem" class="dsn-muted small" lang="en">{{ tor.problem }}</p>
  </div>
</template>
