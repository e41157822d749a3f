import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Browser, Page } from 'playwright-core'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { button, chooseFile, confirm, goTo, inspect, launch, newTab, see } from './support/browser'
import { arabicName, starredByOwner } from './support/collections'
import { leaveNoTrace, meet, type Cast, type Surface } from './support/journey'
import { fromSuite, Servers, type Journalist } from './support/servers'

const network = new Servers()
const hosts = new Servers()
let browser: Browser
let cast: Cast

const sidebar = (page: Page) => page.getByRole('navigation', { name: 'Sidebar' })

/** Starts the extension's jar in its test host, attached to one journalist's sidecar. */
async function startDatashare({ name, url, token }: Omit<Journalist, 'page'>, ...settings: string[]): Promise<string> {
  const folder = join(hosts.folder, name)
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, 'sidecar.json'), JSON.stringify({ url, token }), { mode: 0o600 })
  const folders = ['appDir', 'pluginsDir', 'extensionsDir'].map(setting => `${setting}=${join(fromSuite('INSTALLATION'), setting)}`)
  return JSON.parse(await hosts.start('../../extension/test-host', [...folders, `networkAttachDir=${folder}`, ...settings], /^\{/)).url
}

const surface: Surface = {
  name: 'plugin',
  cast: () => cast,
  project: 'Harbour papers',
  narrow: page => page.getByLabel('My starred documents').check(),
  async whileUnread(page) {
    await sidebar(page).getByRole('link', { name: 'Conversations 1 unread message' }).waitFor()
    await button(page, 'Toggle sidebar').click()
    await sidebar(page).getByRole('link', { name: 'Network' }).waitFor()
    await sidebar(page).getByText('1 new item').waitFor()
    await inspect(page, 'plugin-unread-compact')
    await button(page, 'Toggle sidebar').click()
    await page.goto(new URL('#/', page.url()).href)
    await sidebar(page).getByRole('link', { name: 'News 1 new item' }).waitFor()
    await expect.poll(() => page.title()).toBe('(1) Test host - Datashare')
    await sidebar(page).getByRole('link', { name: 'Status' }).click()
  },
  async whileReading(page) {
    const [opened] = await Promise.all([page.waitForEvent('popup'), page.getByRole('link', { name: 'Loan agreement' }).click()])
    await see(opened, 'Document loan in harbour-leak')
    await opened.close()
  }
}

beforeAll(async () => {
  browser = await launch()
  const journalists = await network.startNetwork()
  const arrive = async (journalist: Journalist) => {
    const tab = await newTab(browser)
    await tab.page.setViewportSize({ width: 900, height: 800 })
    // Stars live in Datashare's own database, which the test host lacks.
    await tab.page.route('**/api/harbour-leak/documents/starred', route => route.fulfill({ json: starredByOwner }))
    await tab.page.goto(await startDatashare(journalist))
    return { ...journalist, ...tab }
  }
  const [querier, owner] = await Promise.all([arrive(journalists.querier), arrive(journalists.owner)])
  cast = { querier, owner }
})

afterAll(async () => {
  await browser?.close()
  await Promise.all([hosts.stop(), network.stop()])
})

test('loading Datashare starts the sidecar, and the host enforces its CSRF rule', async () => {
  const { page, addresses } = cast.querier
  await see(page, 'Projects')
  await expect.poll(() => addresses.some(address => address.endsWith('/api/network/start'))).toBe(true)
  expect(await page.evaluate(async () => (await fetch('/api/network/start', { method: 'POST' })).status)).toBe(403)
})

test('the sidebar entry and a direct link both open the page', async () => {
  const { querier, owner } = cast
  await sidebar(querier.page).getByRole('link', { name: 'Search' }).click()
  await see(querier.page, 'Join a network')
  expect(await querier.page.title()).toBe('Datashare Network - Datashare')

  await owner.page.goto(new URL('#/network/search', owner.page.url()).href)
  await owner.page.reload()
  await see(owner.page, 'Join a network')
  expect(owner.errors, 'the error page never shows').toEqual([])
})

meet(surface)

test('search the network for a document’s names', async () => {
  const { page } = cast.querier
  await page.goto(new URL('#/ds/port-contracts/tender/tender', page.url()).href)
  await button(page, 'Search the network for its names').waitFor()
  expect((await page.getByRole('heading', { level: 1 }).boundingBox())?.height, 'the title keeps to one line').toBeLessThan(30)
  await inspect(page, 'plugin-document')
  await button(page, 'Search the network for its names').click()
  await button(page, arabicName).click()
  await inspect(page, 'plugin-document-names')
  await button(page, 'Search the network').click()
  await page.getByRole('article', { name: arabicName }).getByText('1 matching document').waitFor()
})

test('a file of over a megabyte and an export pass through the extension', async () => {
  const { page } = cast.querier
  await goTo(page, 'Lists')
  const rows = `Ilka Dravenik;${'note '.repeat(30)}\n`.repeat(8000)
  await chooseFile(page, 'directors.csv', Buffer.from(`Name;Notes\n${rows}Osric Pellam;last\n`))
  await see(page, '2 names read')
  await button(page, 'Spend 1 search').click()
  await see(page, 'Names found: 2 of 2')
  await inspect(page, 'plugin-list')
  await button(page, 'Export').click()
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Save as CSV').click()])
  expect(readFileSync(await download.path(), 'utf8')).toContain('Osric Pellam')
})

test('ending a conversation tells the other side', async () => {
  for (const { page } of [cast.querier, cast.owner]) {
    await goTo(page, 'Conversations')
    await page.getByRole('list', { name: 'Conversations' }).getByRole('button').click()
  }
  await confirm(cast.querier.page, 'End')
  await see(cast.owner.page, 'This conversation has ended')
})

test('follow Datashare’s language, and leave its own words alone', async () => {
  const { page } = cast.owner
  await page.evaluate('datashare.loadI18Locale("fr")')
  await sidebar(page).getByRole('link', { name: 'Partage' }).click()
  await see(page, 'Vos noms peuvent être trouvés')
  await see(page, 'Hôte de test')
  await inspect(page, 'plugin-french')
})

leaveNoTrace(surface)

test('on a shared Datashare, only the configured user sees the network', async () => {
  const url = await startDatashare(cast.owner, 'mode=SERVER', 'networkSecretUser=owner')
  const signIn = async (login: string) => {
    const { page } = await newTab(browser)
    await page.context().addCookies([{ name: '_ds_session_id', value: `${login}~harbour-leak`, url }])
    await page.goto(`${url}/#/network/share`)
    return page
  }
  const owner = await signIn('owner')
  await sidebar(owner).getByRole('link', { name: 'Share' }).waitFor()
  await owner.getByLabel('Harbour papers').waitFor()
  expect(await owner.getByLabel('private-notes').count()).toBe(0)
  await button(owner, 'Preview').click()
  await owner.getByRole('cell', { name: 'Yara Thornquist', exact: true }).waitFor()

  await owner.context().clearCookies()
  await see(owner, 'Your Datashare session has ended')
  await inspect(owner, 'plugin-signed-out')

  const colleague = await signIn('colleague')
  await see(colleague, 'does not allow you')
  expect(await sidebar(colleague).getByRole('link').count()).toBe(0)
  await Promise.all([owner, colleague].map(page => page.context().close()))
})

test('say so when the sidecar is gone', async () => {
  const { page } = cast.querier
  await network.stop()
  await see(page, 'The network is not available')
  await button(page, 'Try again').waitFor()
  await inspect(page, 'plugin-unavailable')
})
