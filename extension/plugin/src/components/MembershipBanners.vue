<script setup lang="ts">
import type { Status } from '../api/types'
import { host, type Section } from '../host'
import { t, tOr } from '../i18n'
import { moment } from '../i18n/format'
import { isRevoked } from '../state/network'
import SignInLink from './SignInLink.vue'
import RecoveryCodeButton from './status/RecoveryCodeButton.vue'

defineProps<{ current: Status, section: Section }>()
</script>

<template>
  <p v-if="current.membership.state === 'revoked'" class="alert alert-danger" role="status">
    {{ t('banner.revoked') }} {{ tOr(`reason.${current.membership.revokedBecause}`, '') }}
  </p>
  <p v-else-if="current.membership.state === 'revoking'" class="alert alert-warning" role="status">{{ t('banner.revoking') }}</p>
  <p v-else-if="current.membership.state === 'waiting'" class="alert alert-info" role="status">
    {{ current.membership.visibleAt ? t('banner.waitingUntil', { time: moment(current.membership.visibleAt) }) : t('banner.waiting') }}
  </p>
  <div v-if="!current.recoveryCodeSaved && !isRevoked(current) && section !== 'status'" class="alert alert-info dsn-alert">
    <p>{{ t('banner.recovery') }}</p>
    <RecoveryCodeButton />
  </div>
  <p v-if="section !== 'status' && section !== 'share' && current.problems.some(({ code }) => code === 'never_share_published')" class="alert alert-danger" role="alert">
    {{ t('notice.never_share_published') }}
    <a class="alert-link" :href="host.href('share')">{{ t('status.goToShare') }}</a>
  </p>
  <SignInLink :again="section !== 'status'" :address="current.membership.signInUrl" />
  <p
    v-if="section !== 'status' && (current.problems.length || current.tor.state === 'down' || current.answering.paused)"
    class="alert alert-warning"
    role="status"
  >
    {{ current.problems.length || current.tor.state === 'down' ? t('banner.problems') : t('banner.paused') }}
    <a class="alert-link" :href="host.href('status')">{{ t('banner.seeStatus') }}</a>
  </p>
</template>
