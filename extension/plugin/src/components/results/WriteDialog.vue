<script setup lang="ts">
import { call } from '../../api/call'
import { isolate, t } from '../../i18n'
import type { Holder } from '../../logic/results'
import { show } from '../../state/network'
import ModalDialog from '../common/ModalDialog.vue'
import MessageForm from '../conversations/MessageForm.vue'

const props = defineProps<{ search: string, holder: Holder }>()
const emit = defineEmits<{ close: [] }>()

async function start(message: { text: string, attachMatches: boolean }) {
  const { id } = await call('post', '/conversations', { search: props.search, nym: props.holder.nym, ...message })
  show({ conversation: id })
}
</script>

<template>
  <ModalDialog :title="t('search.writeTo', { name: isolate(holder.alias) })" @close="emit('close')">
    <MessageForm :draft-key="`${search}/${holder.nym}`" side="querier" :can-attach="holder.attachable > 0" :send="start">
      <button type="button" class="btn dsn-quiet" @click="emit('close')">{{ t('common.cancel') }}</button>
    </MessageForm>
  </ModalDialog>
</template>
