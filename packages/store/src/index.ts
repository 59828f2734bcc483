export type { Endpoint } from './endpoint.ts'
export { resolveLimits, type Limits } from './limits.ts'
export type { Pacing } from './loop/turn.ts'
export type { Peer } from './machine/peer.ts'
export * from './records.ts'
export { flushFolder } from './flush-folder.ts'
export { DamagedLmdbFile, readLmdbFile } from './storage/lmdb-file.ts'
export { lockFolder } from './storage/folder-lock.ts'
export { openDataFolder } from './storage/data-folder.ts'
export type { Folder, OpenFile } from './storage/log/folder.ts'
export { LogStorage } from './storage/log/log-storage.ts'
export { MemoryStorage, NO_STORAGE } from './storage/memory.ts'
export type { Storage, Writes } from './storage/storage.ts'
export { isDeclined, STOPPING, Store, type StoreOptions } from './store.ts'
export type { EndReason, GrantChange, Observer, Totals } from './observer.ts'
export { verifyBackup } from './backup/read-backup.ts'
export { planRestore, restore, type RestoreOptions, type RestorePlan } from './backup/restore.ts'
export { writeBackup } from './backup/write-backup.ts'
export {
  claimUsedBy,
  MAY_ONLY_RELEASE,
  standInFor,
  type RestrictedPeer,
} from './machine/ownership.ts'
export { frame, FrameReader } from './frames.ts'
export { EtcdStorage } from './storage/etcd/etcd-storage.ts'
export { Members, type EtcdAccess } from './storage/etcd/members.ts'
export { findIncumbent, revokeLease, Term, type Incumbent } from './storage/etcd/term.ts'
export { StorageLost } from './storage/storage.ts'
