<script setup lang="ts">
import { computed } from 'vue'
import type { Decoding } from '../../api/types'
import { t } from '../../i18n'
import SelectField from './SelectField.vue'

const props = defineProps<{ encodings: Decoding[] }>()
const encoding = defineModel<string | undefined>({ required: true })

// She chooses by how her names read. The name of a code page would mean nothing to her.
const options = computed(() => props.encodings.map(({ encoding, sample }) => ({ value: encoding, label: `${sample} (${encoding})` })))
</script>

<template>
  <div class="alert alert-warning dsn-stack gap-2">
    <p>{{ t('file.guessed') }}</p>
    <SelectField v-model="encoding" :label="t('file.encoding')" :options />
  </div>
</template>
