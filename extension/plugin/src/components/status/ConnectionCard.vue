<script setup lang="ts">
import { ref } from 'vue'
import type { Status } from '../../api/types'
import { t, tOr } from '../../i18n'
import { moment, size } from '../../i18n/format'
import { isRevoked } from '../../state/network'
import RefreshButton from '../common/RefreshButton.vue'
import BridgesForm from './BridgesForm.vue'
import TorState from './TorState.vue'

defineProps<{ current: Status }>()

const asked = ref(false)
</script>

<template>
  <section class="dsn-card dsn-stack">
    <h2>{{ t('status.connection') }}</h2>
    <p v-if="current.membership.state === 'revoked'" class="dsn-state" data-state="down">{{ t('status.revoked') }}</p>
    <dl v-else class="dsn-facts">
      <dt>{{ t('status.tor') }}</dt>
      <dd><TorState :tor="current.tor" /></dd>
      <dt>{{ t('status.hub') }}</dt>
      <dd><p class="dsn-state" :data-state="current.sync.hub">{{ tOr(`hub.${current.sync.hub}`, current.sync.hub) }}</p></dd>
      <dt>{{ t('status.lastSync') }}</dt>
      <dd>
        {{ current.sync.lastAt ? moment(current.sync.lastAt) : t('status.never') }}
        <p v-if="!current.sync.caughtUp" class="dsn-muted small">{{ t('status.catchingUp') }}</p>
      </dd>
      <dt>{{ t('status.collections') }}</dt>
      <dd>
        {{ t('common.of', { n: current.sync.collectionsHeld, total: current.sync.collectionsTotal }) }}
        <p v-if="current.problems.some(({ code }) => code === 'collections_waiting')" class="dsn-muted small">{{ t('status.collectionsWaiting') }}</p>
      </dd>
      <dt>{{ t('status.traffic') }}</dt>
      <dd>
        {{ t('status.trafficUsed', { sent: size(current.traffic.sentBytes), received: size(current.traffic.receivedBytes) }) }}
        <p class="dsn-muted small">{{ t('status.trafficSince', { time: moment(current.traffic.since) }) }}</p>
      </dd>
      <template v-if="!isRevoked(current)">
        <dt>{{ t('status.searches') }}</dt>
        <dd>
          {{ t('search.left', { n: current.searches.left }) }}
          <div class="mt-1"><RefreshButton :label="t('status.refresh')" @asked="asked = true" /></div>
          <p class="dsn-muted small" role="status">{{ asked ? t('status.refreshed') : '' }}</p>
        </dd>
      </template>
      <dt>{{ t('status.version') }}</dt>
      <dd>{{ current.version }}</dd>
    </dl>
    <BridgesForm />
  </section>
</template>
