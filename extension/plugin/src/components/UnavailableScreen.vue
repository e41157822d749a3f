<script setup lang="ts">
import { computed } from 'vue'
import IconLock from '~icons/ph/lock-key'
import IconPlugs from '~icons/ph/plugs'
import { host } from '../host'
import { t } from '../i18n'
import { useAction } from '../state/action'
import { status } from '../state/network'
import EmptyState from './common/EmptyState.vue'
import LoadState from './common/LoadState.vue'
import ProblemAlert from './common/ProblemAlert.vue'

const openCommand = 'datashare-network open'
const code = computed(() => status.problem?.code)
const action = useAction()

// Datashare then asks for her login, in whichever way it is set up to.
const reload = () => location.reload()

const retry = () => action.run(async () => {
  await host.start?.()
  await status.refresh()
})
</script>

<template>
  <LoadState v-if="!code || code === 'sidecar_starting'" :of="{}" :label="t('problem.sidecar_starting')" />
  <EmptyState v-else-if="code === 'signed_out' && host.kind === 'page'" :icon="IconLock" :title="t('locked.title')">
    <p>{{ t('locked.text') }}</p>
    <code class="dsn-code">{{ openCommand }}</code>
  </EmptyState>
  <EmptyState v-else-if="code === 'signed_out'" :icon="IconLock" :title="t('signedOut.title')">
    <p>{{ t('signedOut.text') }}</p>
    <button type="button" class="btn btn-action" @click="reload">{{ t('join.signIn') }}</button>
  </EmptyState>
  <EmptyState v-else-if="code === 'forbidden'" :icon="IconLock" :title="t('unavailable.title')">
    <ProblemAlert :problem="status.problem" />
  </EmptyState>
  <EmptyState v-else :icon="IconPlugs" :title="t('unavailable.title')">
    <ProblemAlert :problem="action.problem ?? status.problem" />
    <button type="button" class="btn btn-action" :aria-disabled="action.busy" @click="retry">{{ t('common.retry') }}</button>
  </EmptyState>
</template>
