<script setup lang="ts">
import { computed, ref, useId, useTemplateRef } from 'vue'
import { call } from '../../api/call'
import type { Search, Status } from '../../api/types'
import { isolate, t } from '../../i18n'
import { day } from '../../i18n/format'
import { addSpelling, countSpellings, maxSpellings, removeSpelling } from '../../logic/terms'
import { useAction } from '../../state/action'
import { workspace } from '../../state/network'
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

/** The index of the name that is getting another spelling. */
const respelling = ref<number>()
const respelled = computed(() => workspace.terms[respelling.value ?? -1]?.[0])

function add(text: string, index?: number) {
  const added = addSpelling(workspace.terms, text, index)
  mistake.value = typeof added === 'string' ? added : undefined
  if (typeof added !== 'string') workspace.terms = added
  return added !== 'full'
}

function addTyped(lines: string[]) {
  // What does not fit stays in the field.
  typed.value = lines.filter(line => !add(line, respelling.value)).join(' ; ')
  respelling.value = undefined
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

async function search() {
  addTyped([typed.value])
  if (workspace.terms.length === 0) mistake.value = 'empty'
  if (mistake.value === 'empty' || mistake.value === 'full') return
  await action.run(async () => {
    emit('searched', await call('post', '/searches', { names: workspace.terms.map(term => [...term]) }))
    Object.assign(workspace, { terms: [], document: undefined })
    mistake.value = undefined
  })
}
</script>

<template>
  <form class="dsn-card dsn-stack" @submit.prevent="search">
    <h2>{{ t('search.title') }}</h2>
    <DocumentNames v-if="workspace.document" :document="workspace.document" @choose="add" />
    <NameChips v-if="workspace.terms.length" :terms="workspace.terms" @respell="edit" @remove="remove" />
    <div>
      <label class="form-label" :for="id">
        {{ respelled ? t('search.spellingOf', { name: isolate(respelled) }) : t('search.name') }}
      </label>
      <NameField :id ref="field" v-model="typed" :described-by="`${id}-help`" @add="addTyped" @cancel="edit()" />
      <p :id="`${id}-help`" class="small mt-1" :class="mistake ? 'dsn-wrong' : 'dsn-muted'" aria-live="polite">
        {{ t(`search.${mistake ?? 'help'}`, { n: countSpellings(workspace.terms), max: maxSpellings }) }}
      </p>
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
