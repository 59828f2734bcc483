// Vitest's global setup for the tests that run on each version of etcd.
export { buildEtcd as setup } from '../../../packages/testkit/src/etcd.ts'
