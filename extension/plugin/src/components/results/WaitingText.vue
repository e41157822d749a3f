<script setup lang="ts">
import type { Waiting } from '../../api/types'
import { t, tOr } from '../../i18n'
import { moment } from '../../i18n/format'

defineProps<{ waiting: Waiting }>()
</script>

<template>
  <p role="status">
    {{ tOr(`waiting.${waiting.reason}`, waiting.detail) }}
    <template v-if="waiting.until">
      {{ t(waiting.reason === 'spread' ? 'waiting.mostlyBy' : 'waiting.until', { time: moment(waiting.until) }) }}
    </template>
  </p>
</template>
