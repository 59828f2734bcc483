import { randomUUID } from 'node:crypto'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { inject, onTestFinished } from 'vitest'
import {
  EtcdLease,
  EtcdStorage,
  openDataFolder,
  Members,
  MemoryStorage,
  Term,
} from '../../src/index.ts'

/** An empty folder that is removed when the test ends. */
export async function temporaryFolder() {
  const folder = await mkdtemp(join(tmpdir(), 'leasehold-store-'))
  onTestFinished(() => rm(folder, { recursive: true, force: true }))
  return folder
}

const memory = {
  name: 'memory',
  async prepare() {
    const storage = new MemoryStorage()
    return async () => storage
  },
}

const log = {
  name: 'the log',
  async prepare() {
    const folder = await temporaryFolder()
    return () => openDataFolder(folder)
  },
}

const etcd = {
  name: 'etcd',
  async prepare() {
    const members = await Members.open({ endpoints: inject('etcdUrls') }, randomUUID())
    onTestFinished(() => members.close())
    const onError = (error) => {
      throw error
    }
    return async () => {
      // A long lease, so that a busy machine does not end the term.
      const term = await Term.win(members, await EtcdLease.grant(members, 60), Buffer.alloc(0))
      if (term === undefined) throw new Error('The storage is still open.')
      return new EtcdStorage(term, { compact: true, onError })
    }
  },
}

/**
 * Every storage that the suite runs against: etcd where a vitest project provides one, and the log
 * elsewhere. `prepare` makes an empty place for data, and returns a function that opens that same
 * place each time it is called.
 */
export const storages = [memory, inject('etcdUrls') ? etcd : log]
