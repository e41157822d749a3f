<script setup lang="ts">
import { computed, useId } from 'vue'
import type { Catalog } from '../../api/types'
import { host, projectLabel } from '../../host'
import { t } from '../../i18n'
import { categories, type Choices } from '../../logic/selection'
import CheckBox from '../common/CheckBox.vue'
import RadioButton from '../common/RadioButton.vue'
import ChoiceList from './ChoiceList.vue'

const props = defineProps<{ catalog: Catalog, earlierIds: string[] }>()
const choices = defineModel<Choices>({ required: true })

const id = useId()
const projects = computed(() => props.catalog.projects.map(({ name, documents }) => ({ value: name, documents })))
const chosen = computed(() => props.catalog.projects.filter(({ name }) => choices.value.projects.includes(name)))
const keepEarlier = computed({
  get: () => choices.value.documentIds.length > 0,
  set: keep => (choices.value.documentIds = keep ? [...props.earlierIds] : [])
})
</script>

<template>
  <ChoiceList v-model="choices.projects" :legend="t('share.projects')" :offered="projects" :label="projectLabel" />

  <fieldset v-if="chosen.length">
    <legend>{{ t('share.which') }}</legend>
    <RadioButton v-model="choices.whole" :name="id" :value="true">{{ t('share.whole') }}</RadioButton>
    <RadioButton v-model="choices.whole" :name="id" :value="false">{{ t('share.part') }}</RadioButton>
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

  <fieldset>
    <legend>{{ t('share.how') }}</legend>
    <RadioButton v-model="choices.namesOnly" :name="`${id}-how`" :value="false">{{ t('share.together') }}</RadioButton>
    <RadioButton v-model="choices.namesOnly" :name="`${id}-how`" :value="true" :note="t('share.namesOnlyNote')">
      {{ t('share.namesOnly') }}
    </RadioButton>
    <CheckBox v-model="choices.similar" class="mt-2">{{ t('share.similar') }}</CheckBox>
  </fieldset>
</template>
