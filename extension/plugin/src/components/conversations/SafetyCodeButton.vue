<script setup lang="ts">
import { ref } from 'vue'
import { t } from '../../i18n'
import ModalDialog from '../common/ModalDialog.vue'

defineProps<{ code: string }>()
const open = ref(false)
</script>

<template>
  <button type="button" class="btn btn-sm dsn-quiet" @click="open = true">{{ t('safety.title') }}</button>
  <ModalDialog v-if="open" :title="t('safety.title')" @close="open = false">
    <p>{{ t('safety.text') }}</p>
    <code class="dsn-code dsn-groups">{{ code }}</code>
    <p class="dsn-muted small">{{ t('safety.warning') }}</p>
    <div class="text-end"><button type="button" class="btn btn-action" @click="open = false">{{ t('common.done') }}</button></div>
  </ModalDialog>
</template>
