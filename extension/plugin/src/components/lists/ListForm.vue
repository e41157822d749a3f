<script setup lang="ts">
import { computed, ref, shallowRef, useId, watch } from 'vue'
import { call } from '../../api/call'
import { t } from '../../i18n'
import { day, some } from '../../i18n/format'
import { useAction, useLookup } from '../../state/action'
import { status, workspace } from '../../state/network'
import CheckBox from '../common/CheckBox.vue'
import LoadState from '../common/LoadState.vue'
import { privateField } from '../common/privateField'
import ProblemAlert from '../common/ProblemAlert.vue'
import RadioButton from '../common/RadioButton.vue'
import NamesSource from './NamesSource.vue'

const emit = defineEmits<{ made: [id: string] }>()

const id = useId()
const { pasted } = workspace
workspace.pasted = undefined

const names = shallowRef<string[]>([])
const title = ref('')
const similar = ref(false)
const wait = ref(false)
const action = useAction()

// The cost on screen must be that of the names that the button would send.
const planned = useLookup(names, async names => (names.length ? { of: names, ...await call('post', '/list-plans', { names }) } : undefined))
const plan = computed(() => (planned.data?.of === names.value ? planned.data : undefined))
// Similar spellings find more, but are not worth most of her searches unless she says so.
watch(plan, made => (similar.value = !!made && made.similarSearches <= made.left / 2))

const cost = computed(() => (similar.value ? plan.value?.similarSearches : plan.value?.exactSearches) ?? 0)
const excess = computed(() => cost.value - (plan.value?.left ?? 0))
const ready = computed(() => cost.value > 0 && (excess.value <= 0 || wait.value))

function take(read: string[], fileName?: string) {
  names.value = read
  if (fileName) title.value ||= fileName.replace(/\.\w+$/, '').slice(0, 200)
}

async function submit() {
  if (!ready.value) return
  await action.run(async () => {
    const list = await call('post', '/lists', { names: names.value, title: title.value, similar: similar.value, wait: wait.value })
    void status.refresh()
    emit('made', list.id)
  })
}
</script>

<template>
  <section class="dsn-card dsn-stack">
    <div>
      <h2>{{ t('list.title') }}</h2>
      <p class="dsn-muted small">{{ t('list.text') }}</p>
    </div>
    <NamesSource :pasted @read="take" />
    <LoadState v-if="names.length && !plan" :of="{ problem: planned.problem }" />

    <template v-if="plan">
      <p v-if="plan.duplicates.length" class="small">{{ t('list.duplicates', { n: plan.duplicates.length, names: some(plan.duplicates) }) }}</p>
      <p v-if="plan.unusable.length" class="alert alert-warning">{{ t('list.unusable', { n: plan.unusable.length, names: some(plan.unusable) }) }}</p>
      <p v-if="plan.rowLike.length" class="alert alert-warning">{{ t('list.rowLike', { n: plan.rowLike.length, names: some(plan.rowLike) }) }}</p>
      <fieldset>
        <legend>{{ t('list.cost', { n: plan.names }) }}</legend>
        <RadioButton v-model="similar" :name="id" :value="false">{{ t('list.exact', { n: plan.exactSearches }) }}</RadioButton>
        <RadioButton v-model="similar" :name="id" :value="true">{{ t('list.similar', { n: plan.similarSearches }) }}</RadioButton>
        <p class="dsn-muted small">
          {{ t('search.left', { n: plan.left }) }} {{ plan.renewsAt ? t('search.renews', { day: day(plan.renewsAt) }) : '' }}
        </p>
      </fieldset>
      <div v-if="excess > 0" class="alert alert-warning dsn-stack gap-2" role="status">
        <p>{{ t('list.excess', { n: excess }) }}</p>
        <CheckBox v-model="wait">{{ t('list.wait') }}</CheckBox>
      </div>
      <div>
        <label class="form-label" :for="`${id}-title`">{{ t('list.name') }}</label>
        <input :id="`${id}-title`" v-model="title" v-bind="privateField" class="form-control" maxlength="200">
      </div>
      <p class="dsn-muted small">{{ t('list.stayOnline') }}</p>
      <ProblemAlert :problem="action.problem" />
      <div>
        <button type="button" class="btn btn-action" :aria-disabled="!ready || action.busy" @click="submit">
          {{ t('list.submit', { n: cost }) }}
        </button>
      </div>
    </template>
  </section>
</template>
