<script setup lang="ts">
import { ref, useTemplateRef, watch } from 'vue'
import { call } from '../../api/call'
import { t, tOr } from '../../i18n'
import { some } from '../../i18n/format'
import { useAction } from '../../state/action'
import { drafts, show } from '../../state/network'
import { usePolled } from '../../state/polled'
import ConfirmButton from '../common/ConfirmButton.vue'
import ExpirySelect from '../common/ExpirySelect.vue'
import LoadState from '../common/LoadState.vue'
import ProblemAlert from '../common/ProblemAlert.vue'
import PseudonymLabel from '../common/PseudonymLabel.vue'
import LabelButton from './LabelButton.vue'
import MessageBubble from './MessageBubble.vue'
import MessageForm from './MessageForm.vue'
import SafetyCodeButton from './SafetyCodeButton.vue'

const props = defineProps<{ id: string, canWrite: boolean }>()
const emit = defineEmits<{ changed: [] }>()

const thread = usePolled(async () => {
  const conversation = await call('get', '/conversations/{id}', props.id)
  if (conversation.unread > 0 && !document.hidden) {
    await call('post', '/conversations/{id}/read', props.id)
    emit('changed')
  }
  return conversation
})

const log = useTemplateRef('log')
watch(() => thread.data?.messages?.at(-1)?.id, () => log.value?.scrollTo({ top: log.value.scrollHeight }), { flush: 'post' })

async function after(change: Promise<unknown>) {
  await change
  await thread.refresh()
  emit('changed')
}

const send = (message: { text: string, attachMatches: boolean }) => after(call('post', '/conversations/{id}/messages', props.id, message))
const relabel = (label: string) => after(call('put', '/conversations/{id}/label', props.id, { label }))
const close = () => after(call('post', '/conversations/{id}/close', props.id))
const block = () => after(call('post', '/conversations/{id}/block', props.id))

async function erase() {
  await call('delete', '/conversations/{id}', props.id)
  drafts.delete(props.id)
  emit('changed')
}

// A shorter time can erase messages at once, so choosing one is not yet applying it.
const expiry = ref<number>()
const saving = useAction()
const saveExpiry = (expireAfterSeconds: number) => saving.run(async () => {
  await after(call('put', '/conversations/{id}/expiry', props.id, { expireAfterSeconds }))
  expiry.value = undefined
})
</script>

<template>
  <section class="dsn-card dsn-stack">
    <LoadState :of="thread" />
    <template v-if="thread.data">
      <div class="dsn-row justify-content-between">
        <h2><PseudonymLabel :alias="thread.data.alias" :label="thread.data.label" /></h2>
        <div class="dsn-row">
          <LabelButton :label="thread.data.label" :save="relabel" />
          <SafetyCodeButton v-if="thread.data.safetyCode" :code="thread.data.safetyCode" />
          <template v-if="thread.data.state === 'open'">
            <ConfirmButton :label="t('talk.close')" :question="t('talk.closeQuestion')" :consequence="t('talk.closeText')" :work="close" />
            <ConfirmButton :label="t('talk.block')" :question="t('talk.blockQuestion')" :consequence="t('talk.blockText')" :work="block" />
          </template>
          <ConfirmButton :label="t('common.delete')" :question="t('talk.deleteQuestion')" :consequence="t('talk.deleteText')" :work="erase" />
        </div>
      </div>
      <p class="dsn-muted small">
        <template v-if="thread.data.label"><bdi>{{ thread.data.alias }}</bdi> ·</template>
        <button v-if="thread.data.about?.length" type="button" class="dsn-link" @click="show({ search: thread.data.search, list: thread.data.list })">
          {{ t('talk.about', { names: some(thread.data.about) }) }}
        </button>
        {{ t(`talk.knows.${thread.data.role}`) }}
      </p>

      <div ref="log" class="dsn-log" role="log" tabindex="0" :aria-label="t('talk.messages')">
        <MessageBubble v-for="message in thread.data.messages" :key="message.id" :message :peer="thread.data.alias" />
      </div>

      <p v-if="thread.data.state !== 'open'" class="alert alert-warning">
        {{ tOr(`talk.ended.${thread.data.state}`, '') }} {{ tOr(`reason.${thread.data.revokedBecause}`, '') }}
      </p>
      <MessageForm v-else-if="canWrite" :draft-key="id" :conversation="id" :side="thread.data.role" :can-attach="!!thread.data.attachable" :send />

      <div class="dsn-row dsn-footer">
        <ExpirySelect small :label="t('expiry.label')" :seconds="expiry ?? thread.data.expireAfterSeconds" @choose="expiry = $event" />
        <template v-if="expiry !== undefined && expiry !== thread.data.expireAfterSeconds">
          <button type="button" class="btn btn-sm btn-action" @click="saveExpiry(expiry)">{{ t('common.save') }}</button>
          <p v-if="expiry" class="dsn-muted small">{{ t('expiry.warning') }}</p>
        </template>
      </div>
      <ProblemAlert :problem="saving.problem" />
    </template>
  </section>
</template>
