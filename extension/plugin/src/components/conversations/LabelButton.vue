<script setup lang="ts">
import { ref, useId } from 'vue'
import { t } from '../../i18n'
import { useAction } from '../../state/action'
import ModalDialog from '../common/ModalDialog.vue'
import { privateField } from '../common/privateField'
import ProblemAlert from '../common/ProblemAlert.vue'

const props = defineProps<{ label?: string, save: (label: string) => Promise<unknown> }>()

const id = useId()
const draft = ref<string>()
const action = useAction()

const submit = () => action.run(async () => {
  await props.save(draft.value?.trim() ?? '')
  draft.value = undefined
})
</script>

<template>
  <button type="button" class="btn btn-sm dsn-quiet" @click="draft = label ?? ''">{{ t('talk.rename') }}</button>
  <ModalDialog v-if="draft !== undefined" :title="t('talk.rename')" @close="draft = undefined">
    <form class="dsn-stack" @submit.prevent="submit">
      <div>
        <label class="form-label" :for="id">{{ t('talk.label') }}</label>
        <input :id v-model="draft" v-bind="privateField" class="form-control" maxlength="100">
      </div>
      <ProblemAlert :problem="action.problem" />
      <div class="dsn-row justify-content-end">
        <button type="button" class="btn dsn-quiet" @click="draft = undefined">{{ t('common.cancel') }}</button>
        <button class="btn btn-action" :aria-disabled="action.busy">{{ t('common.save') }}</button>
      </div>
    </form>
  </ModalDialog>
</template>
