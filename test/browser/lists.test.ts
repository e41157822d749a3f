import { readFileSync } from 'node:fs'
import type { Browser, Page } from 'playwright-core'
import { readSheet } from 'read-excel-file/node'
import { afterAll, beforeAll, expect, test } from 'vitest'
import writeExcelFile from 'write-excel-file/node'
import { button, chooseFile, confirm, goTo, inspect, launch, newTab, paste, see } from './support/browser'
import { documentOf, person, range } from './support/leak'
import { ask, Servers, type Journalist } from './support/servers'

const servers = new Servers()
let browser: Browser
let page: Page
let errors: string[]
let journalists: Record<'querier' | 'owner', Journalist>

const formula = '=HYPERLINK("x") Ltd'
const politicians = [...range(299).map(person), formula]
const nameField = () => page.getByRole('combobox', { name: 'Person' })
const searchesLeft = async (): Promise<number> => (await ask(journalists.querier, 'GET', '/status')).searches.left

async function exported(format: string) {
  await button(page, 'Export').click()
  await page.getByRole('dialog', { name: 'The file will not be encrypted' }).waitFor()
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, format).click()])
  return readFileSync(await download.path())
}

beforeAll(async () => {
  browser = await launch()
  journalists = await servers.startDemo(
    '--journalist', servers.collection('querier', [documentOf('own', ['Odile Varnhagen'])]),
    '--journalist', servers.collection('owner', [
      documentOf('loan', [person(250), person(7)]),
      documentOf('deed', [person(250), 'Mr Tobias Merriwick'])
    ])
  )
  ;({ page, errors } = await newTab(browser))
  await page.goto(journalists.querier.page)
})

afterAll(async () => {
  await browser?.close()
  await servers.stop()
})

test('a row is never taken for one name, and twelve pasted names are offered as a list', async () => {
  const left = await searchesLeft()
  await nameField().fill('Odile Varnhagen,Minister,France,1961')
  await button(page, 'Search the network').click()
  await see(page, 'This looks like a row of a spreadsheet')
  await page.getByRole('button', { name: 'Remove' }).click()

  await paste(nameField(), range(12).map(person).join('\n'))
  await see(page, 'so nothing was added')
  await button(page, 'Make a list').click()
  await see(page, 'Exact spellings only: costs 2 searches')

  await page.getByLabel('or paste names here').fill('Ilka\tDravenik\nOsric\tPellam')
  await page.getByLabel('Names are in').selectOption('Every column: each cell is a name')
  await see(page, '4 names read')
  await page.getByLabel('Names are in').selectOption('Column 1 + Column 2')
  await see(page, /2 names read: .Ilka Dravenik/)

  await page.getByLabel('or paste names here').fill('Name\tSeats\nIlka Dravenik\t1\nOsric Pellam\t2\nTotal\t3')
  await page.getByLabel('Also take the rows that were left out').check()
  await see(page, /4 names read.*Total/)

  await page.getByLabel('or paste names here').fill(range((left + 5) * 10).map(person).join('\n'))
  await see(page, 'That is 5 more than you have left')
  expect(await button(page, /^Spend/).isEnabled()).toBe(false)
  await page.getByLabel('Send the rest when').check()
  expect(await button(page, /^Spend/).isEnabled()).toBe(true)
  expect(await searchesLeft()).toBe(left)
})

test('an xlsx of 300 names shows its column, duplicates and cost before anything is spent', async () => {
  const left = await searchesLeft()
  const sheet = [['Members of parliament'], [], ['Party', 'Name', 'Seat'], ...[...politicians, person(3)].map((name, n) => ['Harbour party', name, n])]
  await chooseFile(page, 'Parliament.xlsx', await writeExcelFile(sheet).toBuffer())
  await see(page, '300 names read')
  await see(page, '1 duplicate was dropped')
  expect(await page.getByLabel('Names are in').locator('option:checked').innerText()).toMatch(/^Name /)
  await page.getByLabel('Exact spellings only: costs 30 searches').check()
  await inspect(page, 'lists-cost')
  expect(await searchesLeft()).toBe(left)
  await button(page, 'Spend 30 searches').click()
  await page.getByRole('heading', { name: 'Parliament' }).waitFor()
  expect(await searchesLeft()).toBe(left - 30)
})

test('the table puts the hits first, and exports with formulas as text', async () => {
  await see(page, 'Names that everyone has answered for: 300 of 300')
  expect((await page.getByRole('rowheader').allInnerTexts()).sort()).toEqual([person(7), person(250)].sort())
  await page.getByLabel('Also show the 298 names not found').check()
  await see(page, '1–100 of 300')
  await page.getByRole('row').nth(3).getByText('No match').waitFor()
  await page.getByLabel('Repeat').selectOption('every month')
  await see(page, 'Repeats at a random time')
  await inspect(page, 'lists-table')

  const cells = await readSheet(await exported('Save for Excel'))
  expect(cells.flat()).toEqual(expect.arrayContaining(politicians))
  expect(cells.find(row => row.includes(person(250)))).toContain(2)
  const csv = (await exported('Save as CSV')).toString()
  expect(csv).toContain('HYPERLINK')
  expect(csv).not.toMatch(/(^|[,;])"?=/m)
})

test('write from the table: the owner sees that name’s documents, and Write goes with the conversation', async () => {
  const row = page.getByRole('row', { name: person(7) })
  await row.getByRole('button', { name: 'Write to' }).click()
  await page.getByLabel('Your message').fill('Shall we compare notes?')
  await page.getByLabel('Show them which').check()
  await button(page, 'Send').click()
  await page.getByRole('log').getByText('Delivered').waitFor()
  const { conversations: [{ id }] } = await ask(journalists.owner, 'GET', '/conversations')
  expect(await ask(journalists.owner, 'GET', `/conversations/${id}`)).toMatchObject({ messages: [{ documents: [{ id: 'loan' }] }] })

  await confirm(page, 'Delete')
  await goTo(page, 'News')
  await button(page, 'Parliament').click()
  await row.getByText('Search again to write').waitFor()
})

test('a similar spelling is kept apart from a match, and two spellings can be compared', async () => {
  await goTo(page, 'Search')
  await nameField().fill('Tobias Merriwick')
  await button(page, 'Search the network').click()
  await see(page, '1 document with a similar spelling')
  await see(page, 'A similar spelling may be someone else')
  expect(await page.getByText('matching document').count()).toBe(0)
  const left = await searchesLeft()
  await confirm(page, 'Search again')
  expect(await searchesLeft()).toBe(left - 1)
  expect(await page.getByRole('article').count()).toBe(1)

  await page.getByRole('button', { name: 'Why didn’t two spellings match' }).click()
  await page.getByLabel('as you search for it').fill('Tobias Merriwick')
  for (const [mention, verdict] of [['TOBIAS MERRIWICK', 'Exact:'], ['Mr Tobias Merriwick', 'Similar:'], ['Ilka Dravenik', 'Different:']] as const) {
    await page.getByLabel('as a document spells it').fill(mention)
    await see(page, new RegExp(`^${verdict}`))
  }
  await inspect(page, 'lists-compare')
  await button(page, 'Done').click()
})

// The demo cannot hold 200 members, so real answers are multiplied on their way to the page.
test('50 searches and a list of 500 names, among 200 owners, stay short', async () => {
  const { searches: [search] } = await ask(journalists.querier, 'GET', '/searches')
  const { lists: [{ id }] } = await ask(journalists.querier, 'GET', '/lists')
  const list = await ask(journalists.querier, 'GET', `/lists/${id}`)
  const owners = (model: object, count: number) =>
    range(count).map(n => ({ ...model, nym: `${n}`, alias: `${person(n * 421)} ${(n * 7919 + 1e8).toString(36)}`, canWrite: true, new: false }))
  const among = (n: number) => ({ asked: 200, answered: n % 3 ? 187 : 200 })
  const searches = range(50).map(n => ({
    ...search,
    ...among(n),
    id: `${n}`,
    new: 0,
    names: [[person(n)]],
    outdated: n === 7 ? 3 : 0,
    matches: n % 6 === 1 ? owners({ ...search.similar[0], perName: [1] }, n === 1 ? 200 : 2) : [],
    similar: n % 12 === 1 ? search.similar : []
  }))
  const names = range(500).map(n => ({ ...list.names[0], ...among(n), name: person(n), owners: n < 40 ? owners(list.names[0].owners[0], n ? 1 + n % 2 : 200) : [] }))
  await page.route('**/v1/searches', route => route.fulfill({ json: { searches } }))
  await page.route(`**/v1/lists/${id}`, route => route.fulfill({ json: { ...list, size: 500, hits: 40, settled: 167, names } }))

  await page.setViewportSize({ width: 900, height: 800 })
  await button(page, 'Hide the help').click()
  await page.reload()
  await see(page, 'Something found (9)')
  expect(await page.getByText('Who sees my search?').count()).toBe(0)
  expect(await page.getByRole('article').count()).toBe(9)
  expect(await page.evaluate(() => document.documentElement.scrollHeight)).toBeLessThan(2600)
  await inspect(page, 'volume-searches')

  await page.getByLabel('Language').selectOption('fr')
  await goTo(page, 'Listes')
  await page.getByRole('button', { name: 'Parliament' }).click()
  await see(page, '197 autres journalistes')
  expect(await page.getByRole('rowheader').count()).toBe(40)
  await inspect(page, 'volume-list')
  expect(errors).toEqual([])
})
