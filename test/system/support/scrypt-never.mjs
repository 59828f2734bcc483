// Preloaded into a server: no run of scrypt ever ends, so only logins that need none get in.
import crypto from 'node:crypto'
import { syncBuiltinESMExports } from 'node:module'

crypto.scrypt = () => undefined
syncBuiltinESMExports()
