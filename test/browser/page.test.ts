import type { Browser } from 'playwright-core'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { button, confirm, goTo, inspect, launch, newTab, see, seriousFaults } from './support/browser'
import { leaveNoTrace, meet, type Cast, type Surface } from './support/journey'
import { ask, Servers, type Journalist } from './support/servers'

const servers = new Servers()
let browser: Browser
let cast: Cast
let journalists: Record<keyof Cast, Journalist>

const surface: Surface = {
  name: 'page',
  cast: () => cast,
  project: 'harbour-leak',
  narrow: page => page.getByRole('checkbox', { name: 'checked' }).check()
}

const api = (method: string, path: string) => ask(journalists.owner, method, path)

beforeAll(async () => {
  browser = await launch()
  journalists = await servers.startNetwork()
  const arrive = async (journalist: Journalist) => {
    const tab = await newTab(browser)
    await tab.page.goto(journalist.page)
    return { ...journalist, ...tab }
  }
  cast = { querier: await arrive(journalists.querier), owner: await arrive(journalists.owner) }
})

afterAll(async () => {
  await browser?.close()
  await servers.stop()
})

test('a ticket leaves the address bar, outlives a reload and works once', async () => {
  const { page } = cast.owner
  await see(page, 'Join a network')
  expect(page.url()).not.toContain('ticket')
  await page.reload()
  await see(page, 'Join a network')

  const other = (await newTab(browser)).page
  await other.goto(journalists.owner.page)
  await see(other, 'datashare-network open')
  await inspect(other, 'page-locked')
  await other.goto((await api('POST', '/tickets')).url)
  await see(other, 'Join a network')
  await other.context().close()
})

test('a second tab is let in by the first, and a tab at another address is not', async () => {
  const { page, url } = cast.owner
  const second = await page.context().newPage()
  await second.goto(url)
  await see(second, 'Join a network')
  await second.goto(url.replace('127.0.0.1', 'localhost'))
  await see(second, 'This page is locked')
  await second.close()
  cast.owner.addresses.splice(0)
})

test('the policy stops injected markup, and axe notices a fault', async () => {
  const { page } = await newTab(browser)
  await page.goto(journalists.owner.url)
  await see(page, 'This page is locked')
  await expect(page.evaluate(() => document.createRange().createContextualFragment('<b>x</b>'))).rejects.toThrow('TrustedHTML')
  await page.evaluate(() => document.body.append(document.createElement('button')))
  expect((await seriousFaults(page)).join()).toContain('button-name')
  await page.context().close()
})

meet(surface)

test('French and Spanish fit a narrow window', async () => {
  const { page } = cast.querier
  await goTo(page, 'Search')
  await page.setViewportSize({ width: 390, height: 800 })
  await page.getByLabel('Language').selectOption('fr')
  await see(page, '2 documents correspondants')
  await inspect(page, 'page-french-narrow')
  await page.getByLabel('Langue').selectOption('es')
  await goTo(page, 'Estado')
  await see(page, 'Pausar las respuestas')
  await button(page, 'Comprobar este equipo').click()
  await see(page, 'Se pueden leer.')
  await inspect(page, 'page-spanish-narrow')
  await page.getByLabel('Idioma').selectOption('en')
  await page.setViewportSize({ width: 1280, height: 800 })
})

test('set a daily cap, reach it, and pause', async () => {
  const { owner: { page }, querier } = cast
  await page.getByLabel('Most searches').fill('1')
  await button(page, 'Save').click()
  await see(page, 'Saved.')
  await goTo(querier.page, 'Search')
  for (const name of ['Ilka Dravenik', 'Osric Pellam']) {
    await querier.page.getByRole('combobox', { name: 'Person' }).fill(name)
    await button(querier.page, 'Add').click()
    await button(querier.page, 'Search the network').click()
    await querier.page.getByRole('article', { name }).waitFor()
  }
  await see(page, 'You have answered as many searches today as your limit allows')
  await button(page, 'Pause answering').click()
  await see(page, 'Paused: this computer answers no searches')
  expect(await api('GET', '/settings')).toMatchObject({ paused: true, dailyCap: 1 })
  await inspect(page, 'page-status-problem')
})

test('notice that a publication is out of date, and withdraw it', async () => {
  const { page } = cast.owner
  servers.addDocument('owner', { id: 'new', project: 'harbour-leak', tags: ['checked'], entities: [{ mention: 'Pim Castellane', category: 'PERSON' }] })
  await goTo(page, 'Share')
  await page.getByRole('list', { name: 'Your never-share list' }).getByText('Wren Halloway').waitFor()
  await button(page, 'Check for changes').click()
  await see(page, 'Your documents have changed')
  await page.getByText('1 new name is not shared yet').click()
  await see(page, 'Pim Castellane')

  // A name that is typed and left is saved, and she is told that it is still out there.
  await page.getByRole('combobox', { name: 'Names never to share' }).fill('Nuno Quelhas')
  await page.getByRole('heading', { name: 'Check and publish' }).click()
  await see(page, /although your never-share list covers them: .Nuno Quelhas/)
  await inspect(page, 'page-share-changes')
  await button(page, 'Remove from the network now').click()
  await page.getByText('although your never-share list').waitFor({ state: 'detached' })
  await expect.poll(() => api('GET', '/publication')).toMatchObject({ exposure: { names: 9 } })

  await see(cast.querier.page, /1 journalist has published since answering/)
  await cast.querier.page.getByText('Show who').last().click()
  await cast.querier.page.getByRole('list', { name: 'Show who' }).getByText('Has published since answering').waitFor()

  await page.getByLabel('Remove from the network what I delete').click()
  await expect.poll(() => api('GET', '/publication')).toMatchObject({ publishRemovals: true })
  await confirm(page, 'Stop sharing')
  await see(page, 'You are sharing nothing')
})

// The limit is millions of names, so the real preview is marked as too large on its way to the page.
test('a preview that is too large cannot be published until she makes it fit', async () => {
  const { page } = cast.owner
  await page.route('**/v1/preview', async (route) => {
    const preview = await (await route.fetch()).json()
    const overflow = preview.selection?.similar ? { tags: 300, limit: 200, withoutSimilar: true, minDocuments: 2 } : undefined
    await route.fulfill({ json: { ...preview, overflow } })
  })
  await button(page, 'Preview').click()
  await see(page, '150% of what the network allows')
  expect(await button(page, 'Publish').isEnabled()).toBe(false)
  await inspect(page, 'page-share-too-large')
  await button(page, 'Turn off similar spellings').click()
  await expect.poll(() => button(page, 'Publish').isEnabled()).toBe(true)
  await page.unrouteAll({ behavior: 'wait' })
})

// The demo runs no Tor, so the answers about bridges are stand-ins.
test('bridges are pasted under Status', async () => {
  const { page } = cast.owner
  const line = 'obfs4 192.0.2.7:443 0123456789ABCDEF0123456789ABCDEF01234567 cert=fictional iat-mode=0'
  const letter = `Here is your bridge:\n${line}`
  await page.route('**/v1/bridges', (route) => {
    const lines = route.request().postDataJSON()?.text === letter ? [line] : []
    return route.fulfill({ json: { lines, configured: 0, editable: true } })
  })
  await goTo(page, 'Status')
  await page.getByText('Tor is blocked or dangerous').click()
  await page.getByLabel('Bridges').fill(letter)
  await button(page, 'Save bridges').click()
  await see(page, 'Bridges saved: 1')
  expect(await page.getByLabel('Bridges').inputValue()).toBe(line)
  await inspect(page, 'page-bridges')
})

test('a conversation takes an expiry, and Escape cancels its deletion', async () => {
  const { page } = cast.owner
  await goTo(page, 'Conversations')
  await page.getByRole('button', { name: 'About your documents' }).click()
  await page.getByLabel('Erase messages').selectOption('after 7 days')
  await button(page, 'Save').click()
  await expect.poll(() => api('GET', '/conversations')).toMatchObject({ conversations: [{ expireAfterSeconds: 7 * 86_400 }] })

  await button(page, 'Delete').click()
  await inspect(page, 'page-confirm')
  await page.keyboard.press('Escape')
  expect(await page.locator(':focus').innerText()).toBe('Delete')
  await confirm(page, 'Block')
  await see(page, 'You blocked this conversation')
  await confirm(page, 'Delete')
  await see(page, 'No conversations yet')
})

test('show the recovery code, then revoke: the other side sees why', async () => {
  const { owner: { page }, querier } = cast
  await goTo(page, 'Status')
  await button(page, 'Show recovery code').click()
  await see(page, (await api('GET', '/recovery-code')).code)
  await inspect(page, 'page-recovery-code')
  await button(page, 'Close').click()
  await confirm(page, 'Revoke my pseudonym')
  await see(page, 'Your pseudonym is revoked')
  expect(await page.locator('[data-state=ready], [data-state=reachable]').count()).toBe(0)
  await inspect(page, 'page-revoked')

  await goTo(querier.page, 'Conversations')
  await querier.page.getByRole('button', { name: 'Revoked' }).click()
  await see(querier.page, 'you can no longer write to it. Its owner revoked it.')
  await goTo(querier.page, 'Status')
  await querier.page.getByRole('listitem').getByText('Its owner revoked it.').waitFor()
  await inspect(querier.page, 'page-revoked-member')
})

leaveNoTrace(surface)

test('say so when the sidecar stops, and keep what was typed', async () => {
  const { page } = cast.querier
  await goTo(page, 'Search')
  await page.getByRole('combobox', { name: 'Person' }).fill('Nuno Quelhas')
  await servers.stop()
  await see(page, 'Datashare Network is not answering')
  expect(await page.getByRole('combobox', { name: 'Person' }).inputValue()).toBe('Nuno Quelhas')
  await inspect(page, 'page-unreachable')
})
