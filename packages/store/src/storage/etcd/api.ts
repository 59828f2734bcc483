// The part of etcd's v3 API that the store uses. A 64-bit number is text when it is read.

type Int64 = string | number

export interface Range {
  key: Buffer
  range_end?: Buffer
  limit?: number
  revision?: Int64
  keys_only?: boolean
  sort_order?: 'DESCEND'
}

export type Operation =
  | { range: Range }
  | { put: { key: Buffer; value: Buffer; lease?: string } }
  | { remove: { key: Buffer; range_end: Buffer } }

export type Condition = { key: Buffer; result: 'EQUAL' | 'LESS' } & (
  { target: 'MOD'; mod_revision: Int64 } | { target: 'LEASE'; lease: string }
)

export interface KeyValue {
  readonly key: Buffer
  readonly value: Buffer
  readonly mod_revision: string
  readonly lease: string
}

export interface Answer {
  readonly header: { readonly revision: string; readonly raft_term: string } | null
}

export interface Transaction extends Answer {
  readonly succeeded: boolean
  readonly responses: readonly { readonly range?: { readonly kvs: readonly KeyValue[] } }[]
}

export interface LeaseState extends Answer {
  /** Whole seconds left, and 0 or less for a lease that has ended. */
  readonly ttl: string
  readonly granted_ttl: string
}

export interface Status extends Answer {
  readonly header: NonNullable<Answer['header']> & { readonly member_id: string }
  /** Of the member's file. This is what etcd holds against its quota. */
  readonly size: string
  /** 0 before etcd 3.6, and negative if there is none. */
  readonly quota: string
  readonly errors: readonly string[]
}

/** Each method's path, with its request and its answer. */
export interface Api {
  'KV/Range': [Range, Answer & { readonly kvs: readonly KeyValue[] }]
  'KV/Txn': [{ compare?: Condition[]; success: Operation[]; failure?: Operation[] }, Transaction]
  'KV/DeleteRange': [{ key: Buffer; range_end: Buffer }, Answer]
  'KV/Compact': [{ revision: Int64; physical?: boolean }, Answer]
  'Lease/LeaseGrant': [{ id: string; ttl: number }, Answer]
  'Lease/LeaseRevoke': [{ id: string }, Answer]
  /** A stream, used for one message. One that stayed open would outlive its login. */
  'Lease/LeaseKeepAlive': [{ id: string }, LeaseState]
  'Lease/LeaseTimeToLive': [{ id: string }, LeaseState]
  'Auth/Authenticate': [{ name: string; password: string }, Answer & { readonly token: string }]
  'Maintenance/Status': [object, Status]
  'Maintenance/Alarm': [{ action: 'DEACTIVATE'; member_id: string; alarm: number }, Answer]
}

export type Method = keyof Api
export type RequestOf<M extends Method> = Api[M][0]
export type AnswerOf<M extends Method> = Api[M][1]

/** The names in `SCHEMA` of each method's request and answer. */
export const MESSAGES: Record<Method, readonly [string, string]> = {
  'KV/Range': ['Range', 'Found'],
  'KV/Txn': ['TransactionRequest', 'Transaction'],
  'KV/DeleteRange': ['Remove', 'Answer'],
  'KV/Compact': ['Compaction', 'Answer'],
  'Lease/LeaseGrant': ['LeaseGrant', 'Answer'],
  'Lease/LeaseRevoke': ['LeaseId', 'Answer'],
  'Lease/LeaseKeepAlive': ['LeaseId', 'LeaseState'],
  'Lease/LeaseTimeToLive': ['LeaseId', 'LeaseState'],
  'Auth/Authenticate': ['Login', 'Token'],
  'Maintenance/Status': ['Nothing', 'Status'],
  'Maintenance/Alarm': ['AlarmRequest', 'Answer'],
}

/** Only the numbers and types are on the wire, so only they must match etcd's. */
export const SCHEMA = `
  syntax = "proto3";
  message Header { uint64 member_id = 2; int64 revision = 3; uint64 raft_term = 4; }
  message Answer { Header header = 1; }

  message KeyValue { bytes key = 1; int64 mod_revision = 3; bytes value = 5; int64 lease = 6; }
  message Range {
    enum Order { NONE = 0; DESCEND = 2; }
    bytes key = 1; bytes range_end = 2; int64 limit = 3; int64 revision = 4;
    Order sort_order = 5; bool keys_only = 8;
  }
  message Put { bytes key = 1; bytes value = 2; int64 lease = 3; }
  message Remove { bytes key = 1; bytes range_end = 2; }
  message Operation { oneof kind { Range range = 1; Put put = 2; Remove remove = 3; } }
  message Condition {
    enum Result { EQUAL = 0; LESS = 2; }
    enum Target { VERSION = 0; MOD = 2; LEASE = 4; }
    Result result = 1; Target target = 2; bytes key = 3;
    oneof operand { int64 mod_revision = 6; int64 lease = 8; }
  }
  message TransactionRequest {
    repeated Condition compare = 1; repeated Operation success = 2; repeated Operation failure = 3;
  }
  message Found { Header header = 1; repeated KeyValue kvs = 2; }
  message Response { Found range = 1; }
  message Transaction { Header header = 1; bool succeeded = 2; repeated Response responses = 3; }
  message Compaction { int64 revision = 1; bool physical = 2; }

  message LeaseGrant { int64 ttl = 1; int64 id = 2; }
  message LeaseId { int64 id = 1; }
  message LeaseState { Header header = 1; int64 ttl = 3; int64 granted_ttl = 4; }

  message Login { string name = 1; string password = 2; }
  message Token { Header header = 1; string token = 2; }

  message Nothing {}
  message Status { Header header = 1; int64 size = 3; repeated string errors = 8; int64 quota = 12; }
  message AlarmRequest {
    enum Action { GET = 0; DEACTIVATE = 2; }
    Action action = 1; uint64 member_id = 2; int32 alarm = 3;
  }
`

/** The keys that each range of a transaction found. */
export function foundBy({ responses }: Transaction): (readonly KeyValue[])[] {
  return responses.map(({ range }) => range?.kvs ?? [])
}
