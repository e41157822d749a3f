<script setup lang="ts">
import { computed } from 'vue'
import { call } from '../../api/call'
import { t, tOr } from '../../i18n'
import { pace, usePolled } from '../../state/polled'
import LoadState from '../common/LoadState.vue'

const members = usePolled(async () => (await call('get', '/members')).members, () => pace.slow)
const revoked = computed(() => members.data?.filter(member => member.revokedBecause) ?? [])
</script>

<template>
  <section class="dsn-card dsn-stack">
    <h2>{{ t('members.title') }}</h2>
    <LoadState :of="members" />
    <template v-if="members.data">
      <p>{{ t('members.count', { n: members.data.length - revoked.length }) }}</p>
      <p class="dsn-muted small">{{ t(revoked.length ? 'members.revoked' : 'members.noneRevoked') }}</p>
      <ul v-if="revoked.length" class="dsn-list">
        <li v-for="member in revoked" :key="member.nym">
          <div>
            <bdi class="dsn-alias">{{ member.alias }}</bdi>
            <p class="small">{{ tOr(`reason.${member.revokedBecause}`, '') }}</p>
          </div>
        </li>
      </ul>
    </template>
  </section>
</template>
