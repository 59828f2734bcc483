// Logs far more than a pipe holds, after a child process has inherited standard error.
import { spawnSync } from 'node:child_process'
import { createLog } from '@leasehold/server'

const log = await createLog()
spawnSync('true', { stdio: 'inherit' })
for (let count = 0; count < 200; count++) log.info({}, 'x'.repeat(10_000))
console.log('logged')
