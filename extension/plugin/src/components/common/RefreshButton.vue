<script setup lang="ts">
import { call } from '../../api/call'
import { t } from '../../i18n'
import { status } from '../../state/network'
import ConfirmButton from './ConfirmButton.vue'

defineProps<{ label: string }>()
const emit = defineEmits<{ asked: [] }>()

// This visit is made under her real name, so the page asks for it here alone, after saying what it shows.
async function refresh() {
  await call('post', '/refresh')
  emit('asked')
  void status.refresh()
}
</script>

<template>
  <ConfirmButton harmless :label :question="t('refresh.question')" :consequence="t('refresh.text')" :work="refresh" />
</template>
