<script setup lang="ts">
import { computed, ref, useId } from 'vue'
import IconCaret from '~icons/ph/caret-right-bold'
import { call } from '../../api/call'
import type { Result, Search } from '../../api/types'
import { isolate, t } from '../../i18n'
import { moment } from '../../i18n/format'
import { outcomeOf, resultsOf } from '../../logic/results'
import { useSeen } from '../../state/news'
import ConfirmButton from '../common/ConfirmButton.vue'
import ProgressBar from '../common/ProgressBar.vue'
import DoubtList from '../results/DoubtList.vue'
import ExportButton from '../results/ExportButton.vue'
import WaitingText from '../results/WaitingText.vue'
import WatchSelect from '../results/WatchSelect.vue'
import WatchText from '../results/WatchText.vue'
import WriteDialog from '../results/WriteDialog.vue'
import GapList from './GapList.vue'
import SearchedNames from './SearchedNames.vue'
import SearchResults from './SearchResults.vue'

const props = defineProps<{ search: Search, prominent: boolean, canSearch: boolean }>()
const emit = defineEmits<{ changed: [Search], repeated: [Search], deleted: [] }>()

const { id } = props.search
const titleId = useId()
const recipient = ref<Result>()
const toggled = ref<boolean>()
const open = computed(() => toggled.value ?? props.prominent)

const outcome = computed(() => outcomeOf(props.search))
const results = computed(() => resultsOf(props.search))
const holders = computed(() => {
  const { matches, similar, partial } = props.search
  return matches.length || similar.length || partial.length
})
const marked = useSeen({ search: id }, () => (open.value ? results.value.filter(result => result.new).map(({ nym }) => nym) : []))

// While it is being repeated, the bar counts the fresh answers.
const answered = computed(() => props.search.answered - props.search.renewing)
const exactOnly = computed(() => props.search.noSimilar.map(index => isolate(props.search.names[index]?.[0] ?? '')))
const tooLateToWrite = computed(() => Date.parse(props.search.writableUntil ?? '') < Date.now())

const again = async () => emit('repeated', await call('post', '/searches/{id}/again', id))
const watchIt = async (every: 'never' | 'week' | 'month') => emit('changed', await call('put', '/searches/{id}/watch', id, { every }))
const erase = () => call('delete', '/searches/{id}', id).then(() => emit('deleted'))
</script>

<template>
  <article class="dsn-search" :class="{ 'dsn-hit': holders }" :aria-labelledby="titleId">
    <h2>
      <button type="button" class="dsn-fold" :aria-expanded="open" @click="toggled = !open">
        <IconCaret aria-hidden="true" />
        <SearchedNames :id="titleId" :search />
        <span v-if="search.new || marked.size" class="dsn-badge">{{ t('news.new') }}</span>
        <span class="dsn-outcome" :data-outcome="outcome">{{ t(`outcome.${outcome}`, { n: holders }) }}</span>
      </button>
    </h2>

    <div v-if="open" class="dsn-stack">
      <p v-if="search.state === 'failed'" class="alert alert-danger">{{ t('search.failed') }}</p>
      <WaitingText v-if="search.waiting" :waiting="search.waiting" />
      <SearchResults :search :marked @write="recipient = $event" />
      <template v-if="outcome !== 'waiting' && outcome !== 'failed'">
        <p v-if="search.asked === 0" class="dsn-muted">{{ t('search.alone') }}</p>
        <ProgressBar v-else :label="t('search.replies', { answered, asked: search.asked })" :done="answered" :total="search.asked" />
      </template>
      <DoubtList :doubts="search" :still-open="search.state !== 'finished'"><GapList :search="id" /></DoubtList>

      <div>
        <p class="dsn-muted small">
          {{ t('search.made', { time: moment(search.createdAt) }) }}
          <template v-if="search.spellings === 'exact'">· {{ t('search.exactOnly') }}</template>
          <template v-else-if="search.surname">· {{ t('search.withSurname') }}</template>
          <template v-if="search.writableUntil && holders">
            · {{ t(tooLateToWrite ? 'search.expired' : 'search.writableUntil', { time: moment(search.writableUntil) }) }}
          </template>
        </p>
        <p v-if="exactOnly.length" class="dsn-muted small">{{ t('search.noSimilar', { names: exactOnly.join(', ') }) }}</p>
        <WatchText v-if="search.watch" :watch="search.watch" />
      </div>
      <div class="dsn-row">
        <WatchSelect v-if="canSearch" class="flex-fill" :watch="search.watch" :save="watchIt" />
        <ConfirmButton
          v-if="canSearch && search.state !== 'waiting'"
          harmless
          :label="t('search.again')"
          :question="t('search.againQuestion')"
          :consequence="t('search.againText', { n: 1 })"
          :work="again"
        />
        <ExportButton :subject="{ search: id }" />
        <ConfirmButton :label="t('common.delete')" :question="t('search.deleteQuestion')" :consequence="t('search.deleteText')" :work="erase" />
      </div>
    </div>
    <WriteDialog v-if="recipient" :search="id" :holder="recipient" @close="recipient = undefined" />
  </article>
</template>
