import type { Command } from 'commander'
import { clientCommand, withClient, type ConnectionFlags } from '../connection.ts'
import { formatDuration, parseDuration } from '../duration.ts'
import { examples } from '../help.ts'
import type { Host } from '../host.ts'
import { warn, write } from '../output.ts'

/** `leasehold shorten-hold-off` */
export function shortenHoldOffCommand(host: Host): Command {
  return clientCommand('shorten-hold-off')
    .description('let a restored store grant leases sooner')
    .argument(
      '<duration>',
      "the whole hold-off, from the store's first start: your longest real lease",
      parseDuration,
    )
    .addHelpText('after', examples('leasehold shorten-hold-off 10m'))
    .action((holdOffMs: number, flags: ConnectionFlags) =>
      withClient(host, flags, async (client) => {
        const { shortened, remainingMs } = await client.shortenHoldOff(holdOffMs)
        if (remainingMs === 0) return write(host, 'hold-off: over, leases are granted\n')
        if (!shortened) {
          warn(
            host,
            `Nothing changed: the hold-off is ${formatDuration(holdOffMs)} or less already.`,
          )
        }
        const left = formatDuration(remainingMs)
        await write(host, `hold-off: no lease is granted for another ${left}\n`)
      }),
    )
}
