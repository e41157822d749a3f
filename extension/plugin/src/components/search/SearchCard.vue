<script setup lang="ts">
import { computed, ref, useId } from 'vue'
import { call } from '../../api/call'
import type { Result, Search } from '../../api/types'
import { host } from '../../host'
import { isolate, t } from '../../i18n'
import { moment } from '../../i18n/format'
import { workspace } from '../../state/network'
import ConfirmButton from '../common/ConfirmButton.vue'
import ModalDialog from '../common/ModalDialog.vue'
import ProgressBar from '../common/ProgressBar.vue'
import MessageForm from '../conversations/MessageForm.vue'
import ResultList from './ResultList.vue'

const props = defineProps<{ search: Search, canWrite: boolean }>()
const emit = defineEmits<{ deleted: [] }>()

const titleId = useId()
const recipient = ref<Result>()
const complete = computed(() => props.search.state === 'finished' || props.search.answered >= props.search.asked)
const expired = computed(() => Date.parse(props.search.writableUntil ?? '') < Date.now())

function show(conversation: string) {
  workspace.conversation = conversation
  host.open('conversations')
}

function write(result: Result) {
  if (result.conversation) show(result.conversation)
  else recipient.value = result
}

async function start(nym: string, message: { text: string, attachMatches: boolean }) {
  show((await call('post', '/conversations', { search: props.search.id, nym, ...message })).id)
}

const erase = () => call('delete', '/searches/{id}', props.search.id).then(() => emit('deleted'))
</script>

<template>
  <article class="dsn-card dsn-stack" :aria-labelledby="titleId">
    <div class="d-flex gap-3 justify-content-between align-items-start">
      <h2 :id="titleId" class="dsn-chips">
        <span v-for="(term, index) in search.names" :key="index" class="dsn-chip">
          <template v-for="(spelling, at) in term" :key="at">
            <span v-if="at > 0" class="dsn-muted small">{{ t('search.or') }}</span>
            <bdi>{{ spelling }}</bdi>
          </template>
        </span>
      </h2>
      <ConfirmButton :label="t('common.delete')" :question="t('search.deleteQuestion')" :consequence="t('search.deleteText')" :work="erase" />
    </div>

    <p v-if="search.state === 'failed'" class="alert alert-danger">{{ t('search.failed') }}</p>
    <p v-else-if="search.state === 'waiting'" class="dsn-muted">{{ t('search.waiting') }}</p>
    <p v-else-if="search.asked === 0" class="dsn-muted">{{ t('search.alone') }}</p>
    <template v-else>
      <ProgressBar :label="t('search.replies', { answered: search.answered, asked: search.asked })" :done="search.answered" :total="search.asked" />
      <ResultList v-if="search.matches.length" :results="search.matches" :can-write="canWrite && !expired" @write="write" />
      <p v-else>{{ t(complete ? 'search.noMatch' : 'search.noMatchYet') }}</p>
      <details v-if="search.partial.length" :open="search.matches.length === 0">
        <summary>{{ t('search.partial', { n: search.partial.length }) }}</summary>
        <ResultList class="mt-2" :results="search.partial" :names="search.names" :can-write="canWrite && !expired" @write="write" />
      </details>
    </template>

    <p class="dsn-muted small">
      {{ t('search.made', { time: moment(search.createdAt) }) }}
      <template v-if="search.writableUntil && search.matches.length + search.partial.length">
        · {{ t(expired ? 'search.expired' : 'search.writableUntil', { time: moment(search.writableUntil) }) }}
      </template>
    </p>

    <ModalDialog v-if="recipient" :title="t('search.writeTo', { name: isolate(recipient.alias) })" @close="recipient = undefined">
      <MessageForm
        :draft-key="`${search.id}/${recipient.nym}`"
        side="querier"
        :can-attach="recipient.documents > 0"
        :send="start.bind(null, recipient.nym)"
      >
        <button type="button" class="btn dsn-quiet" @click="recipient = undefined">{{ t('common.cancel') }}</button>
      </MessageForm>
    </ModalDialog>
  </article>
</template>
