import { join } from 'node:path'
import axe from 'axe-core'
import { chromium, type Browser, type Locator, type Page } from 'playwright-core'
import { expect } from 'vitest'
import { fromSuite } from './servers'

export function launch(): Promise<Browser> {
  // No host name resolves, so neither the page nor Chromium itself can reach beyond this machine.
  const args = ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost']
  return chromium.launch({ executablePath: fromSuite('CHROMIUM'), args })
}

/** One journalist's browser tab, and everything that it asked for or complained of. */
export interface Tab {
  page: Page
  addresses: string[]
  errors: string[]
}

export async function newTab(browser: Browser): Promise<Tab> {
  const context = await browser.newContext({ locale: 'en-GB', viewport: { width: 1280, height: 800 }, reducedMotion: 'reduce' })
  context.setDefaultTimeout(60_000)
  const tab: Tab = { page: await context.newPage(), addresses: [], errors: [] }
  context.on('request', request => tab.addresses.push(request.url()))
  context.on('weberror', error => tab.errors.push(String(error.error())))
  context.on('console', (message) => {
    // Chromium logs every refusal, and the tests provoke some.
    if (message.type() === 'error' && !message.text().startsWith('Failed to load resource')) tab.errors.push(message.text())
  })
  tab.page.on('framenavigated', frame => tab.addresses.push(frame.url()))
  return tab
}

export async function seriousFaults(page: Page): Promise<string[]> {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source)
  const { violations } = await page.evaluate(() => (window as unknown as { axe: typeof axe }).axe.run({ resultTypes: ['violations'] }))
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(node => `${id}: ${node.html} ${node.failureSummary}`))
}

/** Checks a screen in light and dark. With SCREENSHOTS set to a folder, it also keeps pictures there. */
export async function inspect(page: Page, name: string) {
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme })
    await page.locator(`[data-bs-theme=${colorScheme}]`).waitFor()
    if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${colorScheme}.png`), fullPage: true })
    expect(await seriousFaults(page), `${name}, ${colorScheme}`).toEqual([])
  }
  expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth), `${name} overflows`).toBeLessThanOrEqual(0)
}

export const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name, exact: true })
export const see = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor()

/** Pastes a text into a field, as the clipboard would. */
export function paste(field: Locator, text: string) {
  return field.evaluate((element, text) => {
    const clipboardData = new DataTransfer()
    clipboardData.setData('text/plain', text)
    element.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }))
  }, text)
}

export async function chooseFile(page: Page, name: string, buffer: Buffer) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, 'Choose a file').click()])
  await chooser.setFiles({ name, buffer, mimeType: 'application/octet-stream' })
}

export function goTo(page: Page, section: string) {
  return page.getByRole('navigation', { name: 'Datashare Network' }).getByRole('link', { name: section }).click()
}

/** Presses a button, then the one of the same name in the dialog that asks again. */
export async function confirm(page: Page, name: string) {
  await button(page, name).first().click()
  await page.getByRole('dialog').getByRole('button', { name, exact: true }).click()
  await page.getByRole('dialog').waitFor({ state: 'detached' })
}
