<script setup lang="ts">
import { ref } from 'vue'
import { t } from '../../i18n'
import { useAction } from '../../state/action'
import ModalDialog from './ModalDialog.vue'
import ProblemAlert from './ProblemAlert.vue'

const props = defineProps<{
  label: string
  question: string
  consequence: string
  work: () => Promise<unknown>
  /** Nothing is lost by it, so the button is not red. */
  harmless?: boolean
}>()

const asking = ref(false)
const action = useAction()

function ask() {
  action.problem = undefined
  asking.value = true
}

async function confirm() {
  if (await action.run(props.work)) asking.value = false
}
</script>

<template>
  <button type="button" class="btn btn-sm dsn-quiet" @click="ask">{{ label }}</button>
  <ModalDialog v-if="asking" :title="question" @close="asking = false">
    <p>{{ consequence }}</p>
    <ProblemAlert :problem="action.problem" />
    <div class="dsn-row justify-content-end">
      <button type="button" class="btn dsn-quiet" @click="asking = false">{{ t('common.cancel') }}</button>
      <button type="button" class="btn" :class="harmless ? 'btn-action' : 'btn-danger'" :aria-disabled="action.busy" @click="confirm">
        {{ label }}
      </button>
    </div>
  </ModalDialog>
</template>
