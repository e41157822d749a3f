<script setup lang="ts">
import { useTemplateRef } from 'vue'
import { call } from '../../api/call'
import type { Publication } from '../../api/types'
import { t } from '../../i18n'
import { moment, number } from '../../i18n/format'
import { isRunning } from '../../logic/work'
import { useAction } from '../../state/action'
import ConfirmButton from '../common/ConfirmButton.vue'
import ProblemAlert from '../common/ProblemAlert.vue'
import ExposureText from './ExposureText.vue'
import WorkProgress from './WorkProgress.vue'

defineProps<{ publication: Publication }>()
const emit = defineEmits<{ changed: [Publication] }>()

const action = useAction()
const check = () => action.run(async () => emit('changed', await call('post', '/publication/check')))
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
      <p v-if="publication.outOfDate" class="alert alert-warning" role="status">{{ t('publication.outOfDate') }}</p>
      <dl class="dsn-figures">
        <template v-if="publication.exposure">
          <div><dt>{{ t('figure.documents') }}</dt><dd>{{ number(publication.exposure.documents) }}</dd></div>
          <div><dt>{{ t('figure.names') }}</dt><dd>{{ number(publication.exposure.names) }}</dd></div>
        </template>
        <div><dt>{{ t('figure.answered') }}</dt><dd>{{ number(publication.answered) }}</dd></div>
      </dl>
      <details v-if="publication.exposure">
        <summary>{{ t('exposure.title') }}</summary>
        <ExposureText class="mt-2" :exposure="publication.exposure" />
      </details>
      <p v-if="publication.publishedAt" class="dsn-muted small">
        {{ t('publication.at', { time: moment(publication.publishedAt) }) }}
        <template v-if="publication.checkedAt">· {{ t('publication.checked', { time: moment(publication.checkedAt) }) }}</template>
      </p>
    </template>
  </section>
</template>
