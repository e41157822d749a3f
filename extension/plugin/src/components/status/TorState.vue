<script setup lang="ts">
import type { Status } from '../../api/types'
import { t, tOr } from '../../i18n'
import ProgressBar from '../common/ProgressBar.vue'
import FindingText from './FindingText.vue'

defineProps<{ tor: Status['tor'] }>()
</script>

<template>
  <div>
    <p v-if="tor.code === 'tor_held'">{{ t('finding.tor_held') }}</p>
    <ProgressBar v-else-if="tor.state === 'starting'" :label="t('tor.starting', { n: tor.progress })" :done="tor.progress" :total="100" />
    <p v-else class="dsn-state" :data-state="tor.state">{{ tOr(`tor.${tor.state}`, tor.state) }}</p>
    <FindingText v-if="tor.problem && tor.code !== 'tor_held'" :code="tor.code" :detail="tor.problem" />
  </div>
</template>
