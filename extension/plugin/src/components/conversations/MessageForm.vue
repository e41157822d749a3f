<script setup lang="ts">
import { computed, ref, useId, watch } from 'vue'
import { call } from '../../api/call'
import { t } from '../../i18n'
import { duration } from '../../i18n/format'
import { countCharacters, maxMessageCharacters, mayIdentify } from '../../logic/message'
import { useAction, useLookup } from '../../state/action'
import { drafts, status } from '../../state/network'
import CheckBox from '../common/CheckBox.vue'
import { privateField } from '../common/privateField'
import ProblemAlert from '../common/ProblemAlert.vue'

const props = defineProps<{
  draftKey: string
  side: 'querier' | 'owner'
  conversation?: string
  canAttach: boolean
  send: (message: { text: string, attachMatches: boolean }) => Promise<unknown>
}>()

const id = useId()
const action = useAction()
const attachMatches = ref(false)
const text = computed({ get: () => drafts.get(props.draftKey) ?? '', set: value => drafts.set(props.draftKey, value) })
const excess = computed(() => countCharacters(text.value) - maxMessageCharacters)
const ready = computed(() => text.value.trim() !== '' && excess.value <= 0)

const estimate = useLookup(text, text => (ready.value ? call('post', '/estimates', { text, conversation: props.conversation }) : undefined))
const seconds = computed(() => estimate.data?.seconds ?? status.data?.network?.messageSeconds)

// An owner's pseudonym is known to the other side already.
const revealing = computed(() => mayIdentify(text.value, props.side === 'querier' ? status.data?.membership.alias : undefined))
const accepted = ref(false)
watch(revealing, () => (accepted.value = false))
const sendable = computed(() => ready.value && (!revealing.value || accepted.value))

async function submit() {
  if (!sendable.value) return
  await action.run(async () => {
    await props.send({ text: text.value, attachMatches: props.canAttach && attachMatches.value })
    drafts.delete(props.draftKey)
    attachMatches.value = false
  })
}
</script>

<template>
  <form class="dsn-stack gap-2" @submit.prevent="submit">
    <label class="visually-hidden" :for="id">{{ t('compose.label') }}</label>
    <textarea
      :id
      v-model="text"
      v-bind="privateField"
      class="form-control"
      rows="3"
      :placeholder="t('compose.label')"
      :readonly="action.busy"
      :aria-describedby="`${id}-help`"
      @keydown.ctrl.enter.prevent="submit"
      @keydown.meta.enter.prevent="submit"
    />
    <p v-if="excess > 0" class="dsn-wrong small" role="alert">{{ t('compose.tooLong', { n: excess, max: maxMessageCharacters }) }}</p>
    <p :id="`${id}-help`" class="dsn-muted small">{{ t('compose.caution') }}</p>

    <div v-if="revealing" class="alert alert-warning dsn-stack gap-2" role="alert">
      <p>{{ t(`compose.reveals.${side}`) }}</p>
      <CheckBox v-model="accepted">{{ t('compose.accept') }}</CheckBox>
    </div>
    <CheckBox v-if="canAttach" v-model="attachMatches">{{ t('compose.attach') }}</CheckBox>
    <p v-if="canAttach && attachMatches" class="alert alert-warning" role="alert">{{ t('compose.attachWarning') }}</p>
    <ProblemAlert :problem="action.problem" />

    <div class="d-flex gap-2 align-items-center">
      <p class="dsn-muted small flex-fill">{{ seconds === undefined ? '' : t('compose.delay', { time: duration(seconds) }) }}</p>
      <slot />
      <button class="btn btn-action" :aria-disabled="!sendable || action.busy">{{ t('compose.send') }}</button>
    </div>
  </form>
</template>
