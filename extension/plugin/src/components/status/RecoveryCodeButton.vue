<script setup lang="ts">
import { ref } from 'vue'
import { call } from '../../api/call'
import { t } from '../../i18n'
import { useAction } from '../../state/action'
import { status } from '../../state/network'
import ModalDialog from '../common/ModalDialog.vue'
import ProblemAlert from '../common/ProblemAlert.vue'

const revokeCommand = 'datashare-network revoke --recovery-code'
const action = useAction()
const code = ref<string>()
const showCode = () => action.run(async () => (code.value = (await call('get', '/recovery-code')).code))

const confirm = () => action.run(async () => {
  await call('put', '/preferences', { recoveryCodeSaved: true })
  code.value = undefined
  await status.refresh()
})
</script>

<template>
  <button type="button" class="btn btn-sm dsn-quiet" @click="showCode">{{ t('identity.showCode') }}</button>
  <ModalDialog v-if="code" :title="t('identity.code')" @close="code = undefined">
    <p>{{ t('identity.codeText') }}</p>
    <code class="dsn-code">{{ code }}</code>
    <p class="dsn-muted small">{{ t('identity.codeUse', { command: revokeCommand }) }}</p>
    <ProblemAlert :problem="action.problem" />
    <div class="dsn-row justify-content-end">
      <button type="button" class="btn dsn-quiet" @click="code = undefined">{{ t('identity.later') }}</button>
      <button type="button" class="btn btn-action" @click="confirm">{{ t('identity.saved') }}</button>
    </div>
  </ModalDialog>
  <ProblemAlert v-else :problem="action.problem" />
</template>
