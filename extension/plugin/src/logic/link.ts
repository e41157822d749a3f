/** The sign-in address comes from the network, so it must not be able to run script in this page. */
export function webAddress(text?: string): URL | undefined {
  try {
    const url = new URL(text ?? '')
    return url.protocol === 'https:' || url.protocol === 'http:' ? url : undefined
  } catch {
    return undefined
  }
}
