<script setup lang="ts">
import { ref } from 'vue'
import { call } from '../../api/call'
import { language, t } from '../../i18n'
import { download } from '../../logic/files'
import { useAction } from '../../state/action'
import ModalDialog from '../common/ModalDialog.vue'
import ProblemAlert from '../common/ProblemAlert.vue'

const props = defineProps<{ subject: { search: string } | { list: string } }>()

const asking = ref(false)
const action = useAction()

const save = (format: 'csv' | 'xlsx') => action.run(async () => {
  download(await call('post', '/exports', { ...props.subject, format, language: language() }))
  asking.value = false
})
</script>

<template>
  <button type="button" class="btn btn-sm dsn-quiet" @click="asking = true">{{ t('export.button') }}</button>
  <ModalDialog v-if="asking" :title="t('export.title')" @close="asking = false">
    <p>{{ t('export.warning') }}</p>
    <ProblemAlert :problem="action.problem" />
    <div class="dsn-row justify-content-end">
      <button type="button" class="btn dsn-quiet" @click="asking = false">{{ t('common.cancel') }}</button>
      <button type="button" class="btn dsn-quiet" :aria-disabled="action.busy" @click="save('csv')">{{ t('export.csv') }}</button>
      <button type="button" class="btn btn-action" :aria-disabled="action.busy" @click="save('xlsx')">{{ t('export.xlsx') }}</button>
    </div>
  </ModalDialog>
</template>
