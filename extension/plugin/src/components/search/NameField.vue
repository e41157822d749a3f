<script setup lang="ts">
import { computed, ref, useTemplateRef, watch } from 'vue'
import { call } from '../../api/call'
import { t, tOr } from '../../i18n'
import { useLookup } from '../../state/action'
import { privateField } from '../common/privateField'

defineProps<{ id: string, describedBy?: string }>()
const emit = defineEmits<{ add: [name: string], paste: [text: string], cancel: [] }>()
const text = defineModel<string>({ required: true })

const input = useTemplateRef('input')
defineExpose({ focus: () => input.value?.focus() })

// Suggestions are a convenience: when the index does not answer, typing still works.
const lookup = useLookup(() => text.value.trim(), prefix => (prefix.length < 2 ? undefined : call('post', '/suggestions', { prefix })))
const open = ref(false)
const options = computed(() => (open.value && text.value.trim() ? lookup.data?.names ?? [] : []))
const active = ref(-1)
watch(options, () => (active.value = -1))

function add(name = options.value[active.value]?.name ?? text.value) {
  open.value = false
  emit('add', name)
}

function move(step: number) {
  open.value = true
  const places = options.value.length + 1 // the options, and the field itself
  active.value = ((active.value + 1 + step + places) % places) - 1
}

function enter(event: KeyboardEvent) {
  // Enter never submits the form around the field, where one press too many would spend a search.
  event.preventDefault()
  if (!event.isComposing) add()
}

function escape() {
  if (options.value.length) open.value = false
  else emit('cancel')
}

// A field of one line would run several lines or cells together into one name.
function paste(event: ClipboardEvent) {
  const pasted = event.clipboardData?.getData('text') ?? ''
  if (!/[\t\r\n]/.test(pasted.trim())) return
  event.preventDefault()
  emit('paste', pasted)
}
</script>

<template>
  <div class="dsn-combobox d-flex gap-2">
    <input
      :id
      ref="input"
      v-model="text"
      v-bind="privateField"
      class="form-control"
      role="combobox"
      aria-autocomplete="list"
      :aria-expanded="options.length > 0"
      :aria-controls="`${id}-options`"
      :aria-activedescendant="active < 0 ? undefined : `${id}-option-${active}`"
      :aria-describedby="describedBy"
      @input="open = true"
      @blur="open = false"
      @paste="paste"
      @keydown.down.prevent="move(1)"
      @keydown.up.prevent="move(-1)"
      @keydown.enter="enter"
      @keydown.esc="escape"
    >
    <button type="button" class="btn dsn-quiet" @click="add(text)">{{ t('common.add') }}</button>
    <ul v-show="options.length" :id="`${id}-options`" role="listbox" :aria-label="t('search.suggestions')">
      <li
        v-for="(option, index) in options"
        :id="`${id}-option-${index}`"
        :key="index"
        role="option"
        :aria-selected="index === active"
        @mousedown.prevent="add(option.name)"
      >
        <bdi>{{ option.name }}</bdi>
        <span class="dsn-muted small">{{ tOr(`category.${option.category}`, '') }}</span>
      </li>
    </ul>
  </div>
</template>
