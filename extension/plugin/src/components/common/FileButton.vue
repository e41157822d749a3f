<script setup lang="ts">
import { useTemplateRef } from 'vue'
import { t } from '../../i18n'

const emit = defineEmits<{ choose: [File] }>()
const input = useTemplateRef('input')

function choose() {
  const file = input.value?.files?.[0]
  if (file) emit('choose', file)
  // Otherwise the same file could not be chosen again once she has corrected it.
  if (input.value) input.value.value = ''
}
</script>

<template>
  <input ref="input" type="file" hidden @change="choose">
  <button type="button" class="btn btn-sm dsn-quiet" @click="input?.click()">{{ t('file.choose') }}</button>
</template>
