import { messageOf } from '@leasehold/protocol'
import { Command, CommanderError } from 'commander'
import manifest from '../../../package.json' with { type: 'json' }
import { backupCommand } from './commands/backup.ts'
import { leaderCommand, locksCommand, revokeCommand } from './commands/locks.ts'
import { passwdCommand } from './commands/passwd.ts'
import { getCommand, lsCommand, watchCommand } from './commands/read.ts'
import { restoreCommand } from './commands/restore.ts'
import { runCommand } from './commands/run.ts'
import { serveCommand } from './commands/serve.ts'
import { shortenHoldOffCommand } from './commands/shorten-hold-off.ts'
import { sidecarCommand } from './commands/sidecar.ts'
import { delCommand, setCommand } from './commands/write.ts'
import { EXIT, exitCodeOf } from './exit.ts'
import { examples } from './help.ts'
import type { Host } from './host.ts'
import { warn } from './output.ts'

const COMMANDS = [
  serveCommand,
  sidecarCommand,
  runCommand,
  getCommand,
  setCommand,
  delCommand,
  lsCommand,
  watchCommand,
  locksCommand,
  leaderCommand,
  revokeCommand,
  passwdCommand,
  backupCommand,
  restoreCommand,
  shortenHoldOffCommand,
]

function createProgram(host: Host): Command {
  const program = new Command('leasehold')
    .description(manifest.description)
    .version(manifest.version)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({
      writeOut: (text) => host.stdout.write(text),
      writeErr: (text) => host.stderr.write(text),
      outputError: (text) => {
        const problem = text.replace(/^error: /, '').trim()
        warn(host, problem.replaceAll('\n', ' '))
      },
    })
    .addHelpText(
      'after',
      examples('leasehold serve', 'leasehold run flows --campaign -- node-red', 'leasehold locks'),
    )
  for (const create of COMMANDS) program.addCommand(create(host).copyInheritedSettings(program))
  return program
}

/** Runs one command line and resolves to its exit code. It never rejects. */
export async function runCli(args: readonly string[], host: Host): Promise<number> {
  // A write that matters sees its own failure. Unheard, the event would end the process.
  for (const stream of [host.stdout, host.stderr]) stream.on('error', () => undefined)
  try {
    await createProgram(host).parseAsync(args, { from: 'user' })
    return EXIT.ok
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.usage
    const message = messageOf(error)
    if (message !== '') warn(host, message)
    return exitCodeOf(error)
  }
}
