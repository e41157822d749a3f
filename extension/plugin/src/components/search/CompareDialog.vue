<script setup lang="ts">
import { reactive, useId } from 'vue'
import { call } from '../../api/call'
import { t, tOr } from '../../i18n'
import { useLookup } from '../../state/action'
import ModalDialog from '../common/ModalDialog.vue'
import { privateField } from '../common/privateField'
import ProblemAlert from '../common/ProblemAlert.vue'

const emit = defineEmits<{ close: [] }>()

const id = useId()
const spellings = reactive({ searched: '', mention: '' })
const compared = useLookup(
  () => ({ ...spellings }),
  pair => (pair.searched.trim() && pair.mention.trim() ? call('post', '/comparisons', pair) : undefined)
)
</script>

<template>
  <ModalDialog :title="t('compare.title')" @close="emit('close')">
    <p class="dsn-muted small">{{ t('compare.text') }}</p>
    <div v-for="field in (['searched', 'mention'] as const)" :key="field">
      <label class="form-label" :for="`${id}-${field}`">{{ t(`compare.${field}`) }}</label>
      <input :id="`${id}-${field}`" v-model="spellings[field]" v-bind="privateField" class="form-control">
    </div>
    <p class="fw-bold" role="status">{{ compared.data ? tOr(`verdict.${compared.data.verdict}`, '') : '' }}</p>
    <p v-if="compared.data && compared.data.reverse !== compared.data.verdict" class="small">
      {{ t('compare.reverse') }} {{ tOr(`verdict.${compared.data.reverse}`, '') }}
    </p>
    <ProblemAlert :problem="compared.problem" />
    <div class="text-end"><button type="button" class="btn btn-action" @click="emit('close')">{{ t('common.done') }}</button></div>
  </ModalDialog>
</template>
