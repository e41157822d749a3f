export const maxMessageCharacters = 4000

/** Counts code points, as the sidecar does. */
export function countCharacters(text: string) {
  return [...text].length
}

const contactDetails = [
  /@[\p{L}\p{N}_]{2}/u, // an e-mail address or a handle
  /\b(https?:\/\/|www\.|signal\.me\/|t\.me\/|wa\.me\/)/i,
  /\+\p{Nd}([\s.()-]{0,2}\p{Nd}){6}/u,
  /\p{Nd}([\s.()-]{0,2}\p{Nd}){8}/u, // nine digits: more than a date has
  /\b(my name is|je m['’]appelle|mon nom est|me llamo|mi nombre es)\b/i
]

/** A reminder for the obvious cases. No test of the text can show that it is anonymous. */
export function mayIdentify(text: string, ownAlias?: string) {
  if (ownAlias && text.toLowerCase().includes(ownAlias.toLowerCase())) return true
  return contactDetails.some(pattern => pattern.test(text))
}
