import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { addressOf, freePorts, leaseholdCommand, Program } from '@leasehold/testkit'
import { expect, onTestFinished, test, vi } from 'vitest'
import { blocksOf } from '../docs/pages.ts'
import { clientOf, tempFolder } from '../support/fixtures.ts'

const PORTS = ['2379', '2380', '1883', '1884', '8080']

/** In a process group of its own, since the script starts an etcd member and a node. */
function startMachine(script, folder) {
  const env = { PATH: `${folder}:${process.env.PATH}` }
  const machine = new Program(['setsid', 'sh', '-c', script], { cwd: folder, env })
  let ending
  function powerOff() {
    if (!ending) process.kill(-machine.child.pid, 'SIGKILL')
    return (ending ??= machine.exited)
  }
  onTestFinished(async () => void (await powerOff()))
  return { machine, powerOff }
}

test.for([
  ['three nodes', 3],
  ['two gateways and a small box', 2],
])(
  "the manual's %s, on loopback, outlast the machine of their primary",
  { timeout: 120_000 },
  async ([, nodeCount]) => {
    const folder = tempFolder()
    const command = leaseholdCommand().map((word) => `'${word}'`)
    writeFileSync(join(folder, 'leasehold'), `#!/bin/sh\nexec ${command.join(' ')} "$@"\n`, {
      mode: 0o755,
    })
    const ports = await freePorts(PORTS.length)
    const [script, boxScript] = blocksOf('docs/cluster.md', 'sh').map(({ code }) =>
      code
        .replaceAll('10.0.0.', '127.0.0.')
        .replace(/\b\d{4}\b/g, (port) => ports[PORTS.indexOf(port)]),
    )
    if (nodeCount === 2) startMachine(boxScript, folder)
    const machines = ['A', 'B', 'C']
      .slice(0, nodeCount)
      .map((name) => startMachine(script.replace('HERE=$A', `HERE=$${name}`), folder))
    const nodes = await Promise.all(machines.map(({ machine }) => addressOf(machine)))
    const client = await clientOf(
      nodes.map(({ url }) => url),
      { requestTimeoutMs: 60_000 },
    )
    const lease = await client.lock('pump-7', { ttlMs: 120_000 }).acquire()

    const isPrimary = ({ machine }) => /"role":"primary"(?![^]*"role")/.test(machine.stderr)
    await (await vi.waitUntil(() => machines.find(isPrimary), 20_000)).powerOff()
    await client.set('pump-7/speed', '1450', { lease })
    expect((await client.lock('pump-7').holder()).token).toBe(lease.token)
  },
)
