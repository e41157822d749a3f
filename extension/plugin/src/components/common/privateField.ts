/** Browsers remember what is typed in a field, and spelling helpers can send it to their makers. */
export const privateField = {
  'autocomplete': 'off',
  'autocorrect': 'off',
  'spellcheck': false,
  'writingsuggestions': 'false',
  'data-gramm': 'false',
  'dir': 'auto'
}
