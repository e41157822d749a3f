<script setup lang="ts">
import { call } from '../../api/call'
import type { Status } from '../../api/types'
import { t } from '../../i18n'
import { isRevoked, status } from '../../state/network'
import ConfirmButton from '../common/ConfirmButton.vue'
import PseudonymLabel from '../common/PseudonymLabel.vue'
import InvitationForm from '../InvitationForm.vue'
import RecoveryCodeButton from './RecoveryCodeButton.vue'

defineProps<{ current: Status }>()

const revoke = async () => status.set(await call('post', '/revocation'))
</script>

<template>
  <section class="dsn-card dsn-stack">
    <h2>{{ t('identity.title') }}</h2>
    <div>
      <PseudonymLabel :alias="current.membership.alias ?? ''" />
      <p class="dsn-muted small">{{ t('identity.text') }}</p>
    </div>
    <template v-if="!isRevoked(current)">
      <p>{{ t('identity.recoveryText') }}</p>
      <div class="dsn-row">
        <RecoveryCodeButton />
        <ConfirmButton :label="t('identity.revoke')" :question="t('identity.revokeQuestion')" :consequence="t('identity.revokeText')" :work="revoke" />
      </div>
      <details>
        <summary>{{ t('identity.renew') }}</summary>
        <InvitationForm class="mt-2" />
      </details>
    </template>
  </section>
</template>
