import type * as Grpc from '@grpc/grpc-js'
import type { Root } from 'protobufjs'
import {
  MESSAGES,
  SCHEMA,
  type AnswerOf,
  type Method,
  type Range,
  type RequestOf,
  type Transaction,
} from './api.ts'

/** How to reach an etcd cluster. */
export interface EtcdAccess {
  /** The members' client URLs, such as `https://10.0.0.1:2379`. */
  endpoints: readonly string[]
  /** PEM text: who signed etcd's certificate. Default: the system's authorities. */
  ca?: string | Uint8Array
  /** PEM text: a client certificate and its key. */
  cert?: string | Uint8Array
  key?: string | Uint8Array
  username?: string
  password?: string
}

/** etcd answered that it will not do this. Any other error leaves open whether it did. */
export class Refused extends Error {
  /** Another copy of the request had no answer. */
  mayYetApply = false
}

/** Loaded only in a cluster, since they cost a stand-alone store memory. */
export interface Libraries {
  readonly grpc: typeof Grpc
  readonly types: Root
}

export async function loadLibraries(): Promise<Libraries> {
  const [grpc, protobuf] = await Promise.all([import('@grpc/grpc-js'), import('protobufjs')])
  return { grpc, types: protobuf.default.parse(SCHEMA, { keepCase: true }).root }
}

const REFUSALS =
  /^(INVALID_ARGUMENT|NOT_FOUND|PERMISSION_DENIED|RESOURCE_EXHAUSTED|FAILED_PRECONDITION|OUT_OF_RANGE)$/
/** These have the code of a refusal, and pass by themselves. */
const PASSING = /too many requests|not leader|not capable|for learner/
const STALE_LOGIN = /invalid auth token|revision of auth store is old|user name is empty/
const FULL = 'database space exceeded'
/** For an etcd that is full, or soon will be. */
export const MAKE_ROOM =
  'Run "etcdctl compact", "etcdctl defrag" on each member and "etcdctl alarm disarm", or raise etcd\'s --quota-backend-bytes'
const LOGIN_TIMEOUT_MS = 15_000

export function isEtcdFull(error: unknown): boolean {
  return String(error).includes(FULL)
}

/** The connection to one member of etcd, and the login there. */
export class Member {
  private client: Grpc.Client | undefined
  private token: Promise<string> | undefined
  private readonly calls = new Set<Grpc.ClientUnaryCall>()
  private answerCount = 0
  private isClosed = false

  constructor(
    readonly url: URL,
    readonly access: EtcdAccess,
    private readonly libraries: Libraries,
  ) {}

  /** One attempt, but for a login that has lapsed. */
  call<M extends Method>(
    method: M,
    request: RequestOf<M>,
    timeoutMs: number,
  ): Promise<AnswerOf<M>> {
    const ranges = method === 'KV/Txn' && rangesOf(request as RequestOf<'KV/Txn'>)
    return ranges ? this.read(ranges, timeoutMs) : this.callAsUser(method, request, timeoutMs)
  }

  close(): void {
    this.isClosed = true
    // One to a silent member would keep the process alive until its deadline.
    for (const call of this.calls) call.cancel()
    this.disconnect()
  }

  /** Past its quota, etcd 3.5 before 3.5.7, and early 3.4, refuse even a reading transaction. */
  private async read(ranges: Range[], timeoutMs: number): Promise<Transaction> {
    if (ranges.length > 1) {
      try {
        const success = ranges.map((range) => ({ range }))
        return await this.callAsUser('KV/Txn', { success }, timeoutMs)
      } catch (error) {
        if (!isEtcdFull(error)) throw error
      }
    }
    const first = await this.callAsUser('KV/Range', ranges[0]!, timeoutMs)
    const { header } = first
    const rest = await Promise.all(
      ranges
        .slice(1)
        .map((range) =>
          this.callAsUser('KV/Range', { ...range, revision: header!.revision }, timeoutMs),
        ),
    ).catch((cause: Error) => {
      // The revision was compacted in between, which is no verdict on the next try.
      throw new Error(cause.message, { cause })
    })
    return { header, succeeded: true, responses: [first, ...rest].map((range) => ({ range })) }
  }

  private async callAsUser<M extends Method>(
    method: M,
    request: RequestOf<M>,
    timeoutMs: number,
  ): Promise<AnswerOf<M>> {
    const { username: name, password = '' } = this.access
    if (name === undefined) return this.send(method, request, timeoutMs)
    for (let isFirst = true; ; isFirst = false) {
      const token = (this.token ??= this.logIn(name, password))
      try {
        return await this.send(method, request, timeoutMs, await token)
      } catch (error) {
        if (!STALE_LOGIN.test(String(error))) throw error
        if (this.token === token) this.token = undefined
        // Users are being changed. That is no verdict on this one.
        if (!isFirst) throw new Error((error as Error).message, { cause: error })
      }
    }
  }

  private async logIn(name: string, password: string): Promise<string> {
    try {
      return (await this.send('Auth/Authenticate', { name, password }, LOGIN_TIMEOUT_MS)).token
    } catch (error) {
      // So that logins can be turned on in a running etcd, after the nodes have theirs.
      if (String(error).includes('authentication is not enabled')) return ''
      this.token = undefined
      throw error
    }
  }

  private send<M extends Method>(
    method: M,
    request: RequestOf<M>,
    timeoutMs: number,
    token?: string,
  ): Promise<AnswerOf<M>> {
    const { grpc, types } = this.libraries
    const [requestType, answerType] = MESSAGES[method].map((name) => types.lookupType(name))
    const metadata = new grpc.Metadata()
    if (token) metadata.set('token', token)
    const { answerCount } = this
    return new Promise((resolve, reject) => {
      if (this.isClosed) throw new Error('the connection is closed')
      const client = (this.client ??= this.connect())
      const call = client.makeUnaryRequest(
        `/etcdserverpb.${method}`,
        (fields: object) => requestType!.encode(requestType!.fromObject(fields)).finish() as Buffer,
        (bytes) =>
          answerType!.toObject(answerType!.decode(bytes), { longs: String, defaults: true }),
        request,
        metadata,
        { deadline: Date.now() + timeoutMs },
        (error, answer) => {
          this.calls.delete(call)
          if (error?.code !== grpc.status.DEADLINE_EXCEEDED) this.answerCount++
          // After a cable comes back, TCP can wait minutes before it tries the old connection again.
          else if (answerCount === this.answerCount && client === this.client) this.disconnect()
          if (error) reject(this.describe(error))
          else resolve(answer as AnswerOf<M>)
        },
      )
      this.calls.add(call)
    })
  }

  private describe({ code, details }: Grpc.ServiceError): Error {
    if (details.includes(FULL)) return new Refused(`it is full (${FULL}). ${MAKE_ROOM}`)
    const isRefusal = REFUSALS.test(this.libraries.grpc.status[code]) && !PASSING.test(details)
    return isRefusal ? new Refused(details) : new Error(details)
  }

  private connect(): Grpc.Client {
    const { credentials, Client } = this.libraries.grpc
    const { protocol, hostname, port } = this.url
    const isSecure = protocol === 'https:'
    const { ca, key, cert } = this.access
    const [authority, ownKey, ownCert] = [ca, key, cert].map((pem) =>
      pem ? Buffer.from(pem) : null,
    )
    return new Client(
      `${hostname}:${port || (isSecure ? 443 : 80)}`,
      isSecure ? credentials.createSsl(authority, ownKey, ownCert) : credentials.createInsecure(),
      {
        'grpc.max_receive_message_length': -1,
        'grpc.initial_reconnect_backoff_ms': 200,
        'grpc.max_reconnect_backoff_ms': 1000,
        'grpc.enable_http_proxy': 0,
        // They would hide that a transaction was sent twice.
        'grpc.enable_retries': 0,
        'grpc.use_local_subchannel_pool': 1,
      },
    )
  }

  private disconnect(): void {
    this.client?.close()
    this.client = undefined
  }
}

/** Undefined unless the transaction does nothing but read. */
function rangesOf({ compare, success }: RequestOf<'KV/Txn'>): Range[] | undefined {
  const ranges = success.flatMap((operation) => ('range' in operation ? [operation.range] : []))
  return compare === undefined && ranges.length === success.length ? ranges : undefined
}
