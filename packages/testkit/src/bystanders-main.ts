// Holds leases and waits in queues until its input ends. Prints a line for each harm that it meets.
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { connect, type Client, type Lease } from '@leasehold/client'
import { messageOf } from '@leasehold/protocol'
import type { BystanderSettings } from './bystanders.ts'

const { url, holders, waiters, ttlMs } = JSON.parse(process.argv[2]!) as BystanderSettings
/** Too long to lapse, so a waiter that loses its place ends up behind the one with this TTL. */
const MARKER_TTL_MS = 3_600_000
/** Only setting up and the last look wait for the disk, and neither is under test. */
const REQUEST_TIMEOUT_MS = 60_000

const clients: Client[] = []
let isLeaving = false

function report(harm: string): void {
  if (!isLeaving) console.log(`harm: ${harm}`)
}

async function join(holder: string): Promise<Client> {
  const client = await connect(url, { holder, requestTimeoutMs: REQUEST_TIMEOUT_MS })
  clients.push(client)
  return client
}

async function queueOf(client: Client, name: string): Promise<string[]> {
  return (await client.lock(name).inspect()).waiters.map(({ holder }) => holder)
}

async function enqueue(name: string, holder: string, placeTtlMs: number): Promise<void> {
  const client = await join(holder)
  const acquiring = client.lock(name, { ttlMs: placeTtlMs }).acquire()
  acquiring.then(
    () => report(`${name} passed to its ${holder}`),
    (error: unknown) => report(`the ${holder} of ${name} gave up: ${messageOf(error)}`),
  )
  while (!(await queueOf(client, name)).includes(holder)) await sleep(10)
}

interface Post {
  readonly name: string
  readonly client: Client
  readonly lease: Lease
  readonly queue: readonly string[]
}

async function takePost(index: number): Promise<Post> {
  const name = `bystanders/${process.pid}/${index}`
  const client = await join('holder')
  client.on('lost', ({ error }) => report(`${name} was lost: ${error.message}`))
  const lease = await client.lock(name, { ttlMs }).acquire()
  if (index >= waiters) return { name, client, lease, queue: [] }
  await enqueue(name, 'waiter', ttlMs)
  await enqueue(name, 'marker', MARKER_TTL_MS)
  return { name, client, lease, queue: ['waiter', 'marker'] }
}

/** Asks the store too, which could have dropped a claim without its client knowing yet. */
async function checkPost({ name, client, lease, queue }: Post): Promise<void> {
  if (!lease.isHeld) return report(`${name} is not held`)
  const holder = await client.lock(name).holder()
  if (holder?.token !== lease.token) return report(`the store has ended the lease on ${name}`)
  const found = (await queueOf(client, name)).join()
  if (found !== queue.join()) report(`the queue of ${name} has become [${found}]`)
}

const inputEnded = once(process.stdin.resume(), 'end')
const posts: Post[] = []
for (let index = 0; index < holders; index++) posts.push(await takePost(index))
console.log('ready')
await inputEnded
await Promise.all(posts.map(checkPost))
isLeaving = true
await Promise.all(clients.map((client) => client.close()))
