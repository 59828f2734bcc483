import type { Gateway } from '../site/gateway.ts'
import type { Site } from '../site/site.ts'

const LARGE_KEY_COUNT = 1_000_000

/** What is done to a site in one round. `target` had the primary when the round began. */
type Act = (target: Gateway, site: Site) => Promise<void> | void

/** One row of the table. */
export interface Step {
  readonly name: string
  /** Resolves once it is done, so that any later answer proves a recovery. */
  readonly act: Act
  /** Whether the row gives the length of etcd's election. */
  readonly endsEtcdLeader?: boolean
  /** The step ends only once all nodes are back. */
  readonly isRecovery?: boolean
}

export interface Outage {
  /** In the store, beside those of the run itself. */
  readonly keyCount?: number
  /** Added to each flush of every etcd member. */
  readonly flushMs?: number
  readonly prepare?: Act
  readonly steps: readonly Step[]
  readonly repair?: Act
}

const KILL: Act = ({ node }) => node.kill()
const STOP: Act = ({ node }) => node.stop()
const START: Act = ({ node }) => node.start()
const HEAL: Act = ({ host }) => host.heal()

function primaryOutages(keyCount: number, suffix: string): Outage[] {
  const outage = (what: string, act: Act, repair: Act): Outage => ({
    keyCount,
    steps: [{ name: `Primary ${what}, ${suffix}`, act }],
    repair,
  })
  return [
    outage('killed', KILL, START),
    outage(
      'frozen',
      ({ node }) => node.freeze(),
      ({ node }) => node.resume(),
    ),
    outage('cut off from etcd', (target) => target.cutFromEtcd(), HEAL),
    outage(
      'cut off from nodes and clients',
      (target) => target.cutFromNodesAndClients(),
      // A node that was deposed in good health is slow to depose others, which would tie the rounds.
      async ({ host, node }) => {
        await Promise.all([host.heal(), node.kill()])
        await node.start()
      },
    ),
  ]
}

function rollingRestart(name: string, part: 'node' | 'member'): Outage {
  const act: Act = async (_, site) => {
    for (const gateway of site.gateways) {
      await gateway[part].stop()
      await gateway[part].start()
    }
  }
  return { steps: [{ name: `Rolling restart of ${name}`, act, isRecovery: true }] }
}

export const OUTAGES: readonly Outage[] = [
  ...primaryOutages(0, 'empty store'),
  {
    prepare: (target, site) => site.moveEtcdLeader(target),
    steps: [
      {
        name: "Gateway with the primary and etcd's leader goes silent",
        act: ({ host }) => host.pullCable(),
        endsEtcdLeader: true,
      },
      { name: 'Gateway returns', act: HEAL, isRecovery: true },
    ],
  },
  rollingRestart('the nodes', 'node'),
  rollingRestart("etcd's members", 'member'),
  {
    flushMs: 300,
    steps: [{ name: 'Flushes of 300 ms, primary killed', act: KILL }],
    repair: START,
  },
  {
    flushMs: 300,
    steps: [{ name: 'Flushes of 300 ms, primary stopped', act: STOP }],
    repair: START,
  },
  ...primaryOutages(LARGE_KEY_COUNT, '1,000,000 keys'),
]
