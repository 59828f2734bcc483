import type { Role } from '@leasehold/broker'
import { LeaseholdError, type ErrorCode } from '@leasehold/protocol'
import type { Visitor } from '../../access/access.ts'
import type { Answer } from '../http-listener.ts'
import type { Site } from '../routes.ts'
import { SLOW_COMMIT_MS } from '../slow-commit-log.ts'
import { counted, duration, size } from './format.ts'
import { html, type Markup } from './html.ts'
import { keysView } from './keys-view.ts'
import { locksView } from './locks-view.ts'
import { linkTo, parsePlace, VIEWS, type Place } from './place.ts'
import { Reader } from './reader.ts'
import { timelineView } from './timeline-view.ts'

const STATUSES: Partial<Record<ErrorCode, number>> = { INVALID_ARGUMENT: 400, NOT_AUTHORIZED: 403 }
const ROLES: Record<Role, string> = { primary: 'Primary', follower: 'Follower', none: 'No primary' }

/** The whole page, as this visitor may see it now. */
export async function statusPage(
  site: Site,
  visitor: Visitor,
  query: URLSearchParams,
): Promise<Answer> {
  let place: Place = { view: 'locks', prefix: '' }
  let status = 200
  let content: Markup
  try {
    place = parsePlace(query)
    content = await contentAt(place, site, visitor)
  } catch (error) {
    if (!(error instanceof LeaseholdError)) throw error
    status = STATUSES[error.code] ?? 503
    content = html`<p class="card empty" role="alert">${error.message}</p>`
  }
  const page = layout(place, summary(site, visitor), content)
  return { status, type: 'text/html; charset=utf-8', body: page.text }
}

async function contentAt(place: Place, site: Site, visitor: Visitor): Promise<Markup> {
  if (place.view === 'timeline') {
    const note = html`<p class="quiet">
      Each node lists only what ended while it was the primary.
    </p>`
    const timeline = timelineView(site.timeline, visitor, place)
    return html`${site.service.role !== undefined && note}${timeline}`
  }
  const reader = new Reader(site.service.endpoint, visitor, site.rulesOf(visitor.user))
  try {
    return await (place.view === 'locks' ? locksView(reader, place) : keysView(reader, place))
  } finally {
    reader.close()
  }
}

function summary({ service }: Site, visitor: Visitor): string {
  const totals = visitor.may('read', '', true) ? service.totals : undefined
  // These tell nothing of any key, and explain to every user why their locks wait.
  const { holdOffMs, commitWaitMs = 0 } = service.totals ?? {}
  const facts = [
    !service.isReady && 'Not ready',
    service.role && ROLES[service.role],
    commitWaitMs >= SLOW_COMMIT_MS && `Slow storage: a commit has waited ${duration(commitWaitMs)}`,
    holdOffMs !== undefined && `Restored: no grants for ${duration(holdOffMs)}`,
    totals && counted(totals.claims, 'claim'),
    totals && counted(totals.keys, 'key'),
    totals && size(totals.bytes),
    visitor.user !== undefined && `logged in as ${visitor.user}`,
  ]
  return facts.filter((fact) => typeof fact === 'string').join(' · ')
}

function layout(place: Place, facts: string, content: Markup): Markup {
  const tabs = Object.entries(VIEWS).map(([view, title]) => {
    const link = linkTo({ view: view as Place['view'], prefix: place.prefix })
    return html`<a href="${link}" aria-current="${view === place.view ? 'page' : 'false'}"
      >${title}</a
    >`
  })
  const lossesOnly = html`<label>
    <input type="checkbox" name="lost" ${place.lossesOnly && 'checked'} /> Lost leases only
  </label>`
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${VIEWS[place.view]} · Leasehold</title>
        <link rel="stylesheet" href="page.css" />
        <script type="module" src="page.js"></script>
      </head>
      <body>
        <header>
          <h1>Leasehold</h1>
          <nav aria-label="Views">${tabs}</nav>
          <span id="facts" class="quiet">${facts}</span>
          <span id="state" role="status"></span>
          <button id="pause" type="button" hidden>Pause</button>
        </header>
        <main>
          <form role="search">
            <input type="hidden" name="view" value="${place.view}" />
            <label
              >Prefix <input type="search" name="prefix" value="${place.prefix}" spellcheck="false"
            /></label>
            ${place.view === 'timeline' && lossesOnly}
            <button>Filter</button>
          </form>
          <div id="content">${content}</div>
        </main>
      </body>
    </html>`
}
