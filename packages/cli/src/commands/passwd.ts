import { createInterface } from 'node:readline'
import { Writable, type Readable } from 'node:stream'
import { Command } from 'commander'
import { Exit, EXIT, exitCodeOfSignal } from '../exit.ts'
import { examples } from '../help.ts'
import type { Host } from '../host.ts'

/** More than the longest password, so that endless input is refused and not gathered. */
const MAX_INPUT_BYTES = 128 * 1024

/** `leasehold passwd` */
export function passwdCommand(host: Host): Command {
  return new Command('passwd')
    .description(
      "hash a password from a hidden prompt or standard input, for a user's passwordHash",
    )
    .option('--generate', 'make a random secret for a device, with a hash that is quick to check')
    .allowExcessArguments()
    .addHelpText(
      'after',
      examples(
        'leasehold passwd',
        'leasehold passwd < password.txt',
        'leasehold passwd --generate',
      ),
    )
    .action(({ generate }: { generate?: boolean }, { args }: Command) => {
      if (args.length === 0) return generate ? printSecret(host) : printHash(host)
      const advice = generate ? '--generate picks the secret.' : 'Type the password, or pipe it in.'
      throw new Exit(EXIT.usage, `passwd takes no arguments. ${advice}`)
    })
}

/** Imported late so that client commands load no broker and no database. */
const loadServer = (): Promise<typeof import('@leasehold/server')> => import('@leasehold/server')

async function printSecret(host: Host): Promise<void> {
  const { secret, passwordHash } = (await loadServer()).generateSecret()
  host.stdout.write(`secret: ${secret}\npasswordHash: ${passwordHash}\n`)
}

async function printHash(host: Host): Promise<void> {
  const isTerminal = (host.stdin as { isTTY?: boolean }).isTTY === true
  const password = isTerminal ? await askTwice(host) : await readLine(host.stdin)
  const { hashPassword } = await loadServer()
  host.stdout.write(`${await hashPassword(password)}\n`)
}

async function askTwice({ stdin, stderr }: Host): Promise<string> {
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() })
  const terminal = createInterface({
    input: stdin,
    output: nowhere,
    terminal: true,
    historySize: 0,
  })
  const lines = terminal[Symbol.asyncIterator]()
  async function ask(prompt: string): Promise<string> {
    stderr.write(prompt)
    const line = await lines.next()
    stderr.write('\n')
    if (line.done) throw new Exit(exitCodeOfSignal('SIGINT'))
    return line.value
  }
  try {
    const password = await ask('Password: ')
    if (password === (await ask('Again: '))) return password
    throw new Exit(EXIT.usage, 'The two passwords differ.')
  } finally {
    terminal.close()
  }
}

/** The bytes as they came, without a byte-order mark or the line's ending. */
async function readLine(input: Readable): Promise<Buffer> {
  let bytes = ''
  for await (const chunk of input) {
    bytes += Buffer.from(chunk as Uint8Array).toString('latin1')
    if (bytes.length > MAX_INPUT_BYTES) break
  }
  const line = bytes.replace(/^\xef\xbb\xbf/, '').replace(/\r?\n$/, '')
  if (/[\r\n\0]/.test(line)) throw new Exit(EXIT.usage, 'Give one password, as one line of UTF-8.')
  return Buffer.from(line, 'latin1')
}
