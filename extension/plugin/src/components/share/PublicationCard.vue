<script setup lang="ts">
import { useTemplateRef } from 'vue'
import { call } from '../../api/call'
import type { Publication } from '../../api/types'
import { t } from '../../i18n'
import { moment, number, some } from '../../i18n/format'
import { isRunning } from '../../logic/work'
import { useAction } from '../../state/action'
import { status } from '../../state/network'
import CheckBox from '../common/CheckBox.vue'
import ConfirmButton from '../common/ConfirmButton.vue'
import ProblemAlert from '../common/ProblemAlert.vue'
import ExposureText from './ExposureText.vue'
import PublicationChanges from './PublicationChanges.vue'
import WorkProgress from './WorkProgress.vue'

defineProps<{ publication: Publication }>()
const emit = defineEmits<{ changed: [Publication] }>()

const action = useAction()
const check = () => action.run(async () => emit('changed', await call('post', '/publication/check')))
const remove = () => action.run(async () => {
  emit('changed', await call('post', '/publication/removals'))
  void status.refresh()
})
const automate = (publishRemovals: boolean) => action.run(async () => {
  emit('changed', await call('put', '/publication/settings', { publishRemovals }))
})
const withdraw = async () => emit('changed', await call('delete', '/publication'))

// Publishing starts from a button far below, and its progress shows here.
const title = useTemplateRef('title')
defineExpose({ focus: () => title.value?.focus() })
</script>

<template>
  <section class="dsn-card dsn-stack">
    <div class="dsn-row justify-content-between">
      <h2 ref="title" tabindex="-1">{{ t(`publication.${publication.state}`) }}</h2>
      <div v-if="publication.state !== 'none'" class="dsn-row">
        <button type="button" class="btn btn-sm dsn-quiet" :aria-disabled="isRunning(publication.work)" @click="isRunning(publication.work) || check()">
          {{ t('publication.check') }}
        </button>
        <ConfirmButton
          :label="t('publication.withdraw')"
          :question="t('publication.withdrawQuestion')"
          :consequence="t('publication.withdrawText')"
          :work="withdraw"
        />
      </div>
    </div>
    <WorkProgress :work="publication.work" />
    <ProblemAlert :problem="action.problem" />

    <p v-if="publication.state === 'none'" class="dsn-muted">{{ t('publication.noneText') }}</p>
    <template v-else>
      <div v-if="publication.covered?.count" class="alert alert-danger dsn-alert" role="alert">
        <p>{{ t('publication.covered', { names: some(publication.covered.examples, publication.covered.count, 20) }) }}</p>
        <button type="button" class="btn btn-sm btn-danger" :aria-disabled="action.busy" @click="remove">{{ t('publication.removeNow') }}</button>
      </div>
      <div v-if="publication.outOfDate" class="alert alert-warning dsn-stack gap-2" role="status">
        <p v-if="publication.changes?.deleted" class="fw-bold">{{ t('publication.deleted') }}</p>
        <p>{{ t('publication.outOfDate') }}</p>
        <PublicationChanges v-if="publication.changes" :changes="publication.changes" />
        <p v-if="publication.removalsAt">{{ t('publication.removalsAt', { time: moment(publication.removalsAt) }) }}</p>
        <div v-if="publication.changes?.removals && !publication.covered?.count">
          <ConfirmButton harmless :label="t('publication.removeNow')" :question="t('publication.removeQuestion')" :consequence="t('publication.removeText')" :work="remove" />
        </div>
      </div>
      <template v-if="publication.checkProblem">
        <p>{{ t('publication.unchecked') }}</p>
        <ProblemAlert :problem="publication.checkProblem" />
      </template>
      <dl class="dsn-figures">
        <template v-if="publication.exposure">
          <div><dt>{{ t('figure.documents') }}</dt><dd>{{ number(publication.exposure.documents) }}</dd></div>
          <div><dt>{{ t('figure.names') }}</dt><dd>{{ number(publication.exposure.names) }}</dd></div>
        </template>
        <div><dt>{{ t('figure.answered') }}</dt><dd>{{ number(publication.answered) }}</dd></div>
      </dl>
      <details v-if="publication.exposure">
        <summary>{{ t('exposure.title') }}</summary>
        <ExposureText class="mt-2" :exposure="publication.exposure" :names-only="publication.selection?.namesOnly" />
      </details>
      <div>
        <CheckBox :model-value="!!publication.publishRemovals" @update:model-value="automate">{{ t('publication.automatic') }}</CheckBox>
        <p class="dsn-muted small">{{ t('publication.automaticText') }}</p>
      </div>
      <p v-if="publication.publishedAt" class="dsn-muted small">
        {{ t('publication.at', { time: moment(publication.publishedAt) }) }}
        <template v-if="publication.checkedAt">· {{ t('publication.checked', { time: moment(publication.checkedAt) }) }}</template>
      </p>
    </template>
  </section>
</template>
