// The public surface of `leasehold/server`.
export { startServer, type Server, type ServerOptions } from '@leasehold/server'
export type { EtcdOptions } from '@leasehold/broker'
export { generateSecret, hashPassword } from '@leasehold/server'
