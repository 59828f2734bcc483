import { readdirSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const here = (path) => fileURLToPath(new URL(path, import.meta.url))
const project = (name, test) => ({ extends: true, test: { name, ...test } })

/** The store's tests that run against each storage. */
const STORAGE_SUITE = readdirSync(here('packages/store/test'))
  .map((name) => `packages/store/test/${name}`)
  .filter((file) => file.endsWith('.test.ts'))
  .filter((file) => readFileSync(here(file), 'utf8').includes('.each(storages)'))

/** All but the first need only Node.js, but would take `test` past three minutes on two cores. */
const SYSTEM_SUITE = [
  'test/system/**/*.test.ts',
  'packages/store/test/log-{damage,size}.test.ts',
  'packages/testkit/test/{failing-disk,planted-bugs,power-cut}.test.ts',
  'test/chaos/runs.test.ts',
  'test/cli/one-child.test.ts',
  'test/processes/durable-server.test.ts',
]

export default defineConfig({
  resolve: {
    alias: [
      { find: /^@leasehold\/(\w+)$/, replacement: here('packages/$1/src/index.ts') },
      { find: /^leasehold\/(\w+)$/, replacement: here('src/$1.ts') },
      { find: /^leasehold$/, replacement: here('src/index.ts') },
    ],
  },
  test: {
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Most tests wait on sockets and timers, so more workers than cores pay off.
    maxWorkers: 3,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 10 } },
    projects: [
      project('main', {
        include: ['packages/*/test/**/*.test.ts', 'test/**/*.test.ts'],
        exclude: [...SYSTEM_SUITE, 'test/{package,compat,interop,cluster}/**'],
      }),
      project('mqtt5', {
        include: ['packages/broker/test/*.test.ts'],
        provide: { aedesBeta: true },
      }),
      project('system', { include: SYSTEM_SUITE, exclude: ['test/system/holders/**'] }),
      project('holders', {
        include: ['test/system/holders/*.test.ts'],
        // Alone and last, since a server that other tests starve of the processor does lose leases.
        maxWorkers: 1,
        sequence: { groupOrder: 1 },
        testTimeout: 180_000,
      }),
      project('mosquitto', {
        include: ['test/client/*.test.ts'],
        // A sidecar sees no disconnects, so there these leases last until their TTL ends.
        exclude: ['test/client/release-on-disconnect.test.ts'],
        provide: { backend: 'mosquitto' },
      }),
      project('cluster', {
        include: ['test/cluster/*.test.ts'],
        exclude: ['test/cluster/etcd-*.test.ts'],
      }),
      project('cluster-etcd', {
        include: ['test/cluster/etcd-*.test.ts'],
        globalSetup: 'test/cluster/support/build-etcd.ts',
        testTimeout: 180_000,
      }),
      project('cluster-gateways', {
        include: ['test/cluster/gateways/*.test.ts'],
        // Alone and last, as the holders are.
        maxWorkers: 1,
        sequence: { groupOrder: 1 },
        testTimeout: 180_000,
      }),
      project('cluster-store', {
        include: STORAGE_SUITE,
        globalSetup: 'test/support/shared-etcd.ts',
      }),
      project('cluster-client', {
        include: ['test/client/*.test.ts'],
        globalSetup: 'test/support/shared-etcd.ts',
        provide: { backend: 'cluster' },
      }),
      project('package', { include: ['test/package/**/*.test.ts'] }),
      project('compat', {
        include: ['test/compat/*.test.ts'],
        globalSetup: 'test/compat/support/build.ts',
        testTimeout: 180_000,
        // Node.js loads the builds as it would an installed package.
        server: { deps: { external: [/leasehold-compat-/] } },
      }),
      project('interop', {
        include: ['test/interop/*.test.ts'],
        globalSetup: 'test/interop/support/build.ts',
      }),
    ],
  },
})
