<script setup lang="ts">
import { useId } from 'vue'
import type { Watch } from '../../api/types'
import { t } from '../../i18n'
import { useAction } from '../../state/action'
import ProblemAlert from '../common/ProblemAlert.vue'

const choices = ['never', 'week', 'month'] as const
type Every = (typeof choices)[number]

const props = defineProps<{ watch?: Watch, save: (every: Every) => Promise<unknown> }>()

const id = useId()
const action = useAction()

async function choose(select: HTMLSelectElement) {
  const saved = await action.run(() => props.save(select.value as Every))
  if (!saved) select.value = props.watch?.every ?? 'never'
}
</script>

<template>
  <div class="dsn-row small">
    <label :for="id">{{ t('watch.label') }}</label>
    <select :id class="form-select form-select-sm w-auto" @change="choose($event.target as HTMLSelectElement)">
      <option v-for="every in choices" :key="every" :value="every" :selected="every === (watch?.every ?? 'never')">
        {{ t(`watch.${every}`) }}
      </option>
    </select>
    <ProblemAlert :problem="action.problem" />
  </div>
</template>
