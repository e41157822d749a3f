<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import { call } from '../../api/call'
import { isolate, t, tOr } from '../../i18n'
import { number } from '../../i18n/format'
import { useLookup } from '../../state/action'
import DocumentLink from '../common/DocumentLink.vue'
import LoadState from '../common/LoadState.vue'
import { privateField } from '../common/privateField'

const neverShare = defineModel<string[]>({ required: true })

const limit = 8
const namesListed = 5
const view = ref<'names' | 'documents'>('names')
const contains = ref('')
const offset = ref(0)
watch([view, contains], () => (offset.value = 0))

const page = useLookup(() => ({ view: view.value, contains: contains.value, offset: offset.value }), async ({ view, ...rest }) => {
  const request = { ...rest, limit }
  if (view === 'names') return { ...(await call('post', '/preview/names', request)), documents: undefined }
  return { ...(await call('post', '/preview/documents', request)), names: undefined }
})
const total = computed(() => page.data?.total ?? 0)

function turn(step: number) {
  const next = offset.value + step * limit
  if (next >= 0 && next < total.value) offset.value = next
}

function list(names: string[]) {
  const more = names.length - namesListed
  return names.slice(0, namesListed).map(isolate).join(', ') + (more > 0 ? ` ${t('preview.andMore', { n: more })}` : '')
}
</script>

<template>
  <div class="dsn-stack gap-2">
    <div class="d-flex gap-2">
      <button
        v-for="name in (['names', 'documents'] as const)"
        :key="name"
        type="button"
        class="btn btn-sm dsn-quiet"
        :aria-pressed="view === name"
        @click="view = name"
      >
        {{ t(`figure.${name}`) }}
      </button>
      <input v-model="contains" v-bind="privateField" class="form-control form-control-sm" :aria-label="t('preview.filter')" :placeholder="t('preview.filter')">
    </div>
    <LoadState :of="page" />
    <p v-if="page.data?.total === 0" class="dsn-muted">{{ t('common.nothing') }}</p>

    <table v-else-if="page.data?.names" class="table table-sm dsn-table">
      <thead>
        <tr>
          <th scope="col">{{ t('preview.name') }}</th>
          <th scope="col" class="text-end">{{ t('figure.documents') }}</th>
          <th scope="col" class="text-end">{{ t('preview.exclude') }}</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="({ name, category, documents }, index) in page.data.names" :key="`${index}/${name}`">
          <td>
            <bdi :class="{ 'dsn-struck': neverShare.includes(name) }">{{ name }}</bdi>
            <span class="dsn-muted small ms-2">{{ tOr(`category.${category}`, '') }}</span>
          </td>
          <td class="text-end">{{ number(documents) }}</td>
          <td class="text-end">
            <input v-model="neverShare" class="form-check-input" type="checkbox" :value="name" :aria-label="t('preview.excludeName', { name: isolate(name) })">
          </td>
        </tr>
      </tbody>
    </table>

    <ul v-else-if="page.data?.documents" class="dsn-list">
      <li v-for="{ document, identifiedBy } in page.data.documents" :key="`${document.project}/${document.id}`">
        <div>
          <DocumentLink :document />
          <p class="dsn-muted small">{{ identifiedBy.length ? t('preview.identifiedBy', { names: list(identifiedBy) }) : t('preview.notIdentified') }}</p>
        </div>
      </li>
    </ul>

    <div v-if="total > limit" class="dsn-row justify-content-end">
      <span class="dsn-muted small">{{ t('preview.range', { from: offset + 1, to: Math.min(offset + limit, total), total }) }}</span>
      <button type="button" class="btn btn-sm dsn-quiet" :aria-disabled="offset === 0" @click="turn(-1)">{{ t('preview.previous') }}</button>
      <button type="button" class="btn btn-sm dsn-quiet" :aria-disabled="offset + limit >= total" @click="turn(1)">{{ t('preview.next') }}</button>
    </div>
  </div>
</template>
