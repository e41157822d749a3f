import type { Component } from 'vue'
import IconBell from '~icons/ph/bell'
import IconChats from '~icons/ph/chats-circle'
import IconList from '~icons/ph/list-bullets'
import IconPulse from '~icons/ph/pulse'
import IconSearch from '~icons/ph/magnifying-glass'
import IconShare from '~icons/ph/files'
import type { Section } from './host'

export { default as IconNetwork } from '~icons/ph/share-network'

export const sectionIcons: Record<Section, Component> = {
  search: IconSearch,
  lists: IconList,
  conversations: IconChats,
  news: IconBell,
  share: IconShare,
  status: IconPulse
}
