import { createLog } from '@leasehold/server'

const log = await createLog({ stream: process.stdout })
for (const message of ['one', 'two', 'three']) log.error({}, message)
process.exit(1)
