<script setup lang="ts">
import { computed, ref, useId, useTemplateRef, watch } from 'vue'
import { call } from '../../api/call'
import type { Search, Status } from '../../api/types'
import { host } from '../../host'
import { isolate, t } from '../../i18n'
import { day } from '../../i18n/format'
import { addLines, addSpelling, countSpellings, maxSpellings, removeSpelling } from '../../logic/terms'
import { useAction, useLookup } from '../../state/action'
import { workspace } from '../../state/network'
import CheckBox from '../common/CheckBox.vue'
import ProblemAlert from '../common/ProblemAlert.vue'
import DocumentNames from './DocumentNames.vue'
import NameChips from './NameChips.vue'
import NameField from './NameField.vue'

defineProps<{ allowance: Status['searches'] }>()
const emit = defineEmits<{ searched: [Search] }>()

const id = useId()
const field = useTemplateRef('field')
const typed = ref('')
const mistake = ref<'full' | 'repeated' | 'empty'>()
const action = useAction()

const similar = ref(true)
const surname = ref(false)
const request = computed(() => ({
  names: workspace.terms.map(term => [...term]),
  similar: similar.value,
  surname: similar.value && surname.value
}))
// Literally, so that a name that looks like a row is pointed out and not refused.
const makePlan = () => call('post', '/search-plans', { ...request.value, literal: true })
const plan = useLookup(request, ({ names }) => (names.length ? makePlan() : undefined))
const namesAt = (indexes: number[] = []) => indexes.flatMap(index => workspace.terms[index]?.[0] ?? [])
const exactOnly = computed(() => namesAt(plan.data?.noSimilar).map(isolate).join(', '))

/** Names that look like rows of a spreadsheet. She must say that they are not. */
const rows = ref<string[]>([])
watch(() => workspace.terms, () => (rows.value = []))

/** Several lines or cells that were pasted, and whether they were taken as names of this search. */
const pasted = ref<{ text: string, added: boolean }>()

/** The index of the name that is getting another spelling. */
const respelling = ref<number>()
const respelled = computed(() => workspace.terms[respelling.value ?? -1]?.[0])

function add(text: string, index?: number) {
  const added = addSpelling(workspace.terms, text, index)
  mistake.value = typeof added === 'string' ? added : undefined
  if (typeof added !== 'string') workspace.terms = added
  return added !== 'full'
}

function addTyped(name: string) {
  typed.value = add(name, respelling.value) ? '' : name
  respelling.value = undefined
}

function paste(text: string) {
  const added = addLines(workspace.terms, text, respelling.value)
  pasted.value = { text, added: !!added }
  workspace.terms = added ?? workspace.terms
  respelling.value = undefined
}

function makeList(text: string) {
  Object.assign(workspace, { terms: [], list: undefined, pasted: text })
  host.open('lists')
}

function edit(index?: number) {
  respelling.value = index
  mistake.value = undefined
  field.value?.focus()
}

function remove(spelling: string) {
  workspace.terms = removeSpelling(workspace.terms, spelling)
  edit()
}

async function search(literal = false) {
  addTyped(typed.value)
  if (workspace.terms.length === 0) mistake.value = 'empty'
  if (mistake.value === 'empty' || mistake.value === 'full') return
  await action.run(async () => {
    rows.value = literal ? [] : namesAt((await makePlan()).rowLike)
    if (rows.value.length) return
    emit('searched', await call('post', '/searches', { ...request.value, literal }))
    Object.assign(workspace, { terms: [], document: undefined })
    mistake.value = pasted.value = undefined
  })
}
</script>

<template>
  <form class="dsn-card dsn-stack" @submit.prevent="search()">
    <h2>{{ t('search.title') }}</h2>
    <DocumentNames v-if="workspace.document" :document="workspace.document" @choose="add" />
    <NameChips v-if="workspace.terms.length" :terms="workspace.terms" @respell="edit" @remove="remove" />
    <div>
      <label class="form-label" :for="id">
        {{ respelled ? t('search.spellingOf', { name: isolate(respelled) }) : t('search.name') }}
      </label>
      <NameField :id ref="field" v-model="typed" :described-by="`${id}-help`" @add="addTyped" @paste="paste" @cancel="edit()" />
      <p :id="`${id}-help`" class="small mt-1" :class="mistake ? 'dsn-wrong' : 'dsn-muted'" aria-live="polite">
        {{ t(`search.${mistake ?? 'help'}`, { n: countSpellings(workspace.terms), max: maxSpellings }) }}
      </p>
    </div>
    <div v-if="pasted" class="alert alert-info dsn-alert" role="status">
      <p>{{ t(pasted.added ? 'search.pastedSome' : 'search.pastedMany') }}</p>
      <button type="button" class="btn btn-sm btn-action" @click="makeList(pasted.text)">{{ t('search.makeList') }}</button>
    </div>

    <div>
      <div class="dsn-inline">
        <CheckBox v-model="similar">{{ t('search.similar') }}</CheckBox>
        <CheckBox v-if="similar" v-model="surname" :note="surname ? t('search.surnameNote') : ''">{{ t('search.surname') }}</CheckBox>
      </div>
      <p class="dsn-muted small" aria-live="polite">{{ similar && exactOnly ? t('search.noSimilar', { names: exactOnly }) : '' }}</p>
    </div>

    <div v-if="rows.length" class="alert alert-warning dsn-stack gap-2" role="alert">
      <p>{{ t('search.rowLike', { names: rows.map(isolate).join(' · ') }) }}</p>
      <div class="dsn-row">
        <button type="button" class="btn btn-sm dsn-quiet" @click="search(true)">{{ t('search.literal') }}</button>
        <button type="button" class="btn btn-sm dsn-quiet" @click="makeList(rows.join('\n'))">{{ t('search.makeList') }}</button>
      </div>
    </div>
    <ProblemAlert :problem="action.problem" />
    <div class="dsn-row gap-3">
      <button class="btn btn-action" :disabled="allowance.left === 0" :aria-disabled="action.busy || undefined">
        {{ t('search.submit') }}
      </button>
      <p class="dsn-muted small">
        {{ t('search.left', { n: allowance.left }) }}
        <template v-if="allowance.renewsAt">{{ t('search.renews', { day: day(allowance.renewsAt) }) }}</template>
      </p>
    </div>
  </form>
</template>
