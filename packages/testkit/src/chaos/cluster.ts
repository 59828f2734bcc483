import type { Random } from '../sim/world/random.ts'
import type { Gateway } from '../site/gateway.ts'
import { Site } from '../site/site.ts'
import type { Backend } from './backend.ts'
import type { Fault } from './fault.ts'
import type { Stage } from './stage.ts'

/** Outlasts a failover, so that grants are carried from one primary to the next. */
const LONG_TTL_MS = 6000
/** From a blip that the primary's etcd lease outlasts, to an outage that ends it. */
const QUORUM_LOSS_MS = [200, 8000] as const
/** Either side of a takeover, so that a primary can come back just as another takes over. */
const BLIP_MS = [200, 1600] as const
/** How long a deposed primary is left as it is. */
const MAX_LINGER_MS = 2000
const FLUSH_MS = [100, 600] as const
const SLOW_SPELL_MS = [2000, 6000] as const

interface Harm {
  begin(gateway: Gateway): Promise<void> | void
  end(gateway: Gateway): Promise<void> | void
}

const restart = ({ node }: Gateway): Promise<void> => node.start()
const heal = ({ host }: Gateway): Promise<void> => host.heal()

const KILL: Harm = { begin: ({ node }) => node.kill(), end: restart }
const FREEZE: Harm = { begin: ({ node }) => node.freeze(), end: ({ node }) => node.resume() }
/** Its last commits reach etcd late, perhaps after its successor's. */
const CUT: Harm = { begin: (gateway) => gateway.cutFromEtcd(), end: heal }
/** Its last commits are applied, and it cannot know. */
const DEAFEN: Harm = { begin: (gateway) => gateway.deafenToEtcd(), end: heal }
const ISOLATE: Harm = { begin: (gateway) => gateway.cutFromNodesAndClients(), end: heal }
const UNPLUG: Harm = { begin: ({ host }) => host.pullCable(), end: heal }
const POWER_CUT: Harm = {
  begin: (gateway) => gateway.cutPower(),
  end: (gateway) => gateway.restorePower(),
}
const KILL_MEMBER: Harm = {
  begin: ({ member }) => member.kill(),
  end: ({ member }) => member.start(),
}

const PRIMARY_HARMS: Record<string, Harm> = {
  'primary killed': KILL,
  'primary stopped': { begin: ({ node }) => node.stop(), end: restart },
  'primary frozen': FREEZE,
  'primary cut off from etcd': CUT,
  'primary deaf to etcd': DEAFEN,
  'primary cut off from nodes and clients': ISOLATE,
  "primary's gateway unplugged": UNPLUG,
  "primary's gateway without power": POWER_CUT,
}

/** Three gateways, each with a node and an etcd member. */
export async function startCluster(
  stage: Stage,
  awaitWrite: () => Promise<void>,
): Promise<Backend> {
  const site = await Site.start(stage)
  let failovers = 0

  async function outlast(harm: Harm, gateway: Gateway): Promise<void> {
    await harm.begin(gateway)
    await awaitWrite()
    await harm.end(gateway)
  }
  const injections: Record<string, (random: Random) => Promise<void>> = {
    async 'primary disturbed briefly'(random) {
      const { primary } = await site.settled()
      const harm = random.pick([FREEZE, CUT, DEAFEN, ISOLATE, UNPLUG])
      await harm.begin(primary)
      await stage.sleep(random.between(...BLIP_MS))
      await harm.end(primary)
    },
    'follower killed': async (random) =>
      outlast(KILL, random.pick((await site.settled()).followers)),
    "follower's gateway lost": async (random) =>
      outlast(random.pick([UNPLUG, POWER_CUT]), random.pick((await site.settled()).followers)),
    'etcd follower lost': async (random) =>
      outlast(KILL_MEMBER, random.pick(site.others(await site.etcdLeader()))),
    'etcd leader lost': async () => outlast(KILL_MEMBER, await site.etcdLeader()),
    async 'etcd quorum lost'(random) {
      const lost = site.others(random.pick(site.gateways))
      await Promise.all(lost.map(({ member }) => member.kill()))
      await stage.sleep(random.between(...QUORUM_LOSS_MS))
      await Promise.all(lost.map(({ member }) => member.start()))
    },
    async 'etcd flushes slowly'(random) {
      await site.slowFlushes(random.between(...FLUSH_MS))
      await stage.sleep(random.between(...SLOW_SPELL_MS))
      await site.healDisks()
    },
  }
  for (const [name, harm] of Object.entries(PRIMARY_HARMS)) {
    injections[name] = async (random) => {
      const { primary } = await site.settled()
      // Half of the time, etcd's leader is on the same gateway.
      await site.moveEtcdLeader(random.pick([primary, random.pick(site.others(primary))]))
      await harm.begin(primary)
      await site.awaitSuccessor(primary)
      // Only then does the old primary know less than the store does.
      await awaitWrite()
      failovers++
      await stage.sleep(random.between(0, MAX_LINGER_MS))
      await harm.end(primary)
    }
  }

  const faults = Object.entries(injections).map(([name, injection]): Fault => ({
    name,
    async inject(random) {
      await injection(random)
      // The write comes first, because the roles that were logged before it may be out of date.
      await awaitWrite()
      await site.settled()
    },
  }))
  return {
    urls: site.gateways.map(({ node }) => node.url),
    faults,
    longTtlMs: LONG_TTL_MS,
    check: () => (failovers > 0 ? [] : ['failover: no fault made a primary give way']),
  }
}
