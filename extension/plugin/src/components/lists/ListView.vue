<script setup lang="ts">
import { onMounted, useTemplateRef } from 'vue'
import { call } from '../../api/call'
import { t } from '../../i18n'
import { moment } from '../../i18n/format'
import { pace, usePolled } from '../../state/polled'
import ConfirmButton from '../common/ConfirmButton.vue'
import LoadState from '../common/LoadState.vue'
import ProgressBar from '../common/ProgressBar.vue'
import DoubtList from '../results/DoubtList.vue'
import ExportButton from '../results/ExportButton.vue'
import WaitingText from '../results/WaitingText.vue'
import WatchSelect from '../results/WatchSelect.vue'
import WatchText from '../results/WatchText.vue'
import ListTable from './ListTable.vue'

const props = defineProps<{ id: string, canSearch: boolean }>()
const emit = defineEmits<{ close: [] }>()

const largeFrom = 1000
const list = usePolled(() => call('get', '/lists/{id}', props.id), data => ((data?.size ?? 0) < largeFrom ? pace.normal : pace.slow))

const back = useTemplateRef('back')
onMounted(() => back.value?.focus())

const again = () => call('post', '/lists/{id}/again', props.id, { wait: true }).then(list.refresh)
const watchIt = (every: 'never' | 'week' | 'month') => call('put', '/lists/{id}/watch', props.id, { every }).then(list.refresh)
const erase = () => call('delete', '/lists/{id}', props.id).then(() => emit('close'))
</script>

<template>
  <section class="dsn-stack">
    <div><button ref="back" type="button" class="dsn-link small" @click="emit('close')">{{ t('list.back') }}</button></div>
    <LoadState :of="list" />
    <template v-if="list.data">
      <div class="dsn-row justify-content-between">
        <div>
          <h2><bdi>{{ list.data.title || t('list.untitled') }}</bdi></h2>
          <p role="status">{{ t('list.hits', { n: list.data.hits, total: list.data.size }) }}</p>
        </div>
        <div class="dsn-row">
          <template v-if="canSearch">
            <WatchSelect :watch="list.data.watch" :save="watchIt" />
            <ConfirmButton
              v-if="!list.data.waiting"
              harmless
              :label="t('search.again')"
              :question="t('search.againQuestion')"
              :consequence="`${t('search.againText', { n: list.data.searches })} ${t('list.againWaits')}`"
              :work="again"
            />
          </template>
          <ExportButton :subject="{ list: id }" />
          <ConfirmButton :label="t('common.delete')" :question="t('list.deleteQuestion')" :consequence="t('list.deleteText')" :work="erase" />
        </div>
      </div>

      <div v-if="list.data.waiting" class="alert alert-info">
        <p class="fw-bold">{{ t('list.sent', { n: list.data.sent, total: list.data.searches }) }}</p>
        <WaitingText :waiting="list.data.waiting" />
        <p v-if="list.data.deferred">{{ t('list.deferred', { n: list.data.deferred }) }}</p>
      </div>
      <p v-if="list.data.failed" class="alert alert-danger">{{ t('list.failed', { n: list.data.failed }) }}</p>
      <ProgressBar :label="t('list.settled', { n: list.data.settled, total: list.data.size })" :done="list.data.settled" :total="list.data.size" />
      <DoubtList :doubts="list.data" :still-open="!list.data.names?.some(name => name.state === 'finished')" />
      <ListTable :list="id" :names="list.data.names ?? []" />
      <div>
        <p class="dsn-muted small">
          {{ t('search.made', { time: moment(list.data.createdAt) }) }}
          <template v-if="list.data.spellings === 'exact'">· {{ t('search.exactOnly') }}</template>
        </p>
        <WatchText v-if="list.data.watch" :watch="list.data.watch" />
      </div>
    </template>
  </section>
</template>
