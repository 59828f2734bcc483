// Three nodes as workers of `node:cluster`. Each prints its process id with its roles and errors.
import cluster from 'node:cluster'
import { openStore } from '@leasehold/broker'

if (cluster.isPrimary) {
  for (let count = 0; count < 3; count++) cluster.fork()
} else {
  const say = (text) => console.log(`${process.pid} ${text}`)
  const options = { etcd: JSON.parse(process.argv[2]), onError: (error) => say(error.message) }
  await openStore(options, { roleChanged: say })
  say('started')
}
