<script setup lang="ts">
import { computed, useId } from 'vue'
import IconX from '~icons/ph/x-bold'
import type { Catalog } from '../../api/types'
import { host, projectLabel } from '../../host'
import { isolate, t } from '../../i18n'
import { categories, withNames, type Choices } from '../../logic/selection'
import CheckBox from '../common/CheckBox.vue'
import NameField from '../search/NameField.vue'
import ChoiceList from './ChoiceList.vue'

const props = defineProps<{ catalog: Catalog, earlierIds: string[] }>()
const choices = defineModel<Choices>({ required: true })
const typed = defineModel<string>('typed', { required: true })

const id = useId()
const projects = computed(() => props.catalog.projects.map(({ name, documents }) => ({ value: name, documents })))
const chosen = computed(() => props.catalog.projects.filter(({ name }) => choices.value.projects.includes(name)))
const keepEarlier = computed({
  get: () => choices.value.documentIds.length > 0,
  set: keep => (choices.value.documentIds = keep ? [...props.earlierIds] : [])
})

function exclude(names: string[]) {
  choices.value.neverShare = withNames(choices.value.neverShare, names)
  typed.value = ''
}
</script>

<template>
  <ChoiceList v-model="choices.projects" :legend="t('share.projects')" :offered="projects" :label="projectLabel" />

  <fieldset v-if="chosen.length">
    <legend>{{ t('share.which') }}</legend>
    <div v-for="whole in [true, false]" :key="`${whole}`" class="form-check">
      <input :id="`${id}-${whole}`" v-model="choices.whole" class="form-check-input" type="radio" :name="id" :value="whole">
      <label class="form-check-label" :for="`${id}-${whole}`">{{ t(whole ? 'share.whole' : 'share.part') }}</label>
    </div>
    <div v-if="!choices.whole" class="dsn-indent dsn-stack">
      <div v-if="host.starredDocuments || earlierIds.length">
        <CheckBox v-if="host.starredDocuments" v-model="choices.starred">{{ t('share.starred') }}</CheckBox>
        <CheckBox v-if="earlierIds.length" v-model="keepEarlier">{{ t('share.earlier', { n: earlierIds.length }) }}</CheckBox>
      </div>
      <ChoiceList v-model="choices.tags" :legend="t('share.tags')" :offered="chosen.flatMap(project => project.tags)" />
      <ChoiceList v-model="choices.folders" :legend="t('share.folders')" :offered="chosen.flatMap(project => project.folders)" />
    </div>
  </fieldset>

  <fieldset>
    <legend>{{ t('share.categories') }}</legend>
    <div class="dsn-inline">
      <CheckBox v-for="category in categories" :key="category" v-model="choices.categories" :value="category">
        {{ t(`category.${category}`) }}
      </CheckBox>
    </div>
  </fieldset>

  <div class="dsn-stack gap-2">
    <label class="fw-bold" :for="`${id}-never`">{{ t('share.never') }}</label>
    <NameField :id="`${id}-never`" v-model="typed" :described-by="`${id}-help`" @add="exclude" />
    <p :id="`${id}-help`" class="dsn-muted small">{{ t('share.neverHelp') }}</p>
    <ul v-if="choices.neverShare.length" class="dsn-chips dsn-scroll" :aria-label="t('share.excluded')">
      <li v-for="(name, index) in choices.neverShare" :key="name" class="dsn-chip">
        <bdi>{{ name }}</bdi>
        <button type="button" :aria-label="t('common.remove', { name: isolate(name) })" @click="choices.neverShare.splice(index, 1)">
          <IconX aria-hidden="true" />
        </button>
      </li>
    </ul>
  </div>
</template>
