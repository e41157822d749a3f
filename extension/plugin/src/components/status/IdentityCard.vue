<script setup lang="ts">
import { ref } from 'vue'
import { call } from '../../api/call'
import type { Status } from '../../api/types'
import { t } from '../../i18n'
import { useAction } from '../../state/action'
import { isRevoked, status } from '../../state/network'
import ConfirmButton from '../common/ConfirmButton.vue'
import ModalDialog from '../common/ModalDialog.vue'
import ProblemAlert from '../common/ProblemAlert.vue'
import InvitationForm from '../InvitationForm.vue'

defineProps<{ current: Status }>()

const revokeCommand = 'datashare-network revoke --recovery-code'
const action = useAction()
const code = ref<string>()
const showCode = () => action.run(async () => (code.value = (await call('get', '/recovery-code')).code))
const revoke = async () => status.set(await call('post', '/revocation'))
</script>

<template>
  <section class="dsn-card dsn-stack">
    <h2>{{ t('identity.title') }}</h2>
    <div>
      <bdi class="dsn-alias">{{ current.membership.alias }}</bdi>
      <p class="dsn-muted small">{{ t('identity.text') }}</p>
    </div>
    <template v-if="!isRevoked(current)">
      <p>{{ t('identity.recoveryText') }}</p>
      <div class="dsn-row">
        <button type="button" class="btn btn-sm dsn-quiet" @click="showCode">{{ t('identity.showCode') }}</button>
        <ConfirmButton :label="t('identity.revoke')" :question="t('identity.revokeQuestion')" :consequence="t('identity.revokeText')" :work="revoke" />
      </div>
      <ProblemAlert :problem="action.problem" />
      <details>
        <summary>{{ t('identity.renew') }}</summary>
        <InvitationForm class="mt-2" />
      </details>
    </template>

    <ModalDialog v-if="code" :title="t('identity.code')" @close="code = undefined">
      <p>{{ t('identity.codeText') }}</p>
      <code class="dsn-code">{{ code }}</code>
      <p class="dsn-muted small">{{ t('identity.codeUse', { command: revokeCommand }) }}</p>
      <div class="text-end"><button type="button" class="btn btn-action" @click="code = undefined">{{ t('common.done') }}</button></div>
    </ModalDialog>
  </section>
</template>
