<script setup lang="ts">
import { computed } from 'vue'
import type { Problem } from '../../api/types'
import { t, tOr } from '../../i18n'

const props = defineProps<{ problem?: Problem, retry?: () => unknown }>()

const summary = computed(() => tOr(`problem.${props.problem?.code}`, ''))
</script>

<template>
  <div v-if="problem" class="alert alert-danger dsn-alert" role="alert">
    <div>
      <p v-if="summary">{{ summary }}</p>
      <p v-if="problem.detail" lang="en" :class="{ small: summary }">{{ problem.detail }}</p>
    </div>
    <button v-if="retry" type="button" class="btn btn-sm dsn-quiet" @click="retry()">{{ t('common.retry') }}</button>
  </div>
</template>
