// flock(2), for which Node.js has no call. The packages that add one have no builds for 32-bit ARM
// or Alpine, which gateways use.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, constants, openSync } from 'node:fs'
import { text } from 'node:stream/consumers'

/** On macOS, this flag makes `open` take the lock. */
const O_EXLOCK = 0x20

/**
 * Locks a folder, and returns the descriptor that holds the lock until it is closed or the process
 * dies. Returns nothing if the lock is taken, and throws if this system cannot lock.
 */
export async function tryFlock(folder: string): Promise<number | undefined> {
  if (process.platform === 'darwin') return openLocked(folder)
  const descriptor = openSync(folder, 'r')
  let isLocked = false
  try {
    isLocked = await runFlock(descriptor)
    return isLocked ? descriptor : undefined
  } finally {
    if (!isLocked) closeSync(descriptor)
  }
}

/** The lock belongs to the open folder that the program inherits, so it outlasts the program. */
async function runFlock(descriptor: number): Promise<boolean> {
  const program = spawn('flock', ['-x', '-n', '3'], {
    stdio: ['ignore', 'ignore', 'pipe', descriptor],
    env: { PATH: ['/usr/bin', '/bin', process.env.PATH ?? '/usr/local/bin'].join(':') },
  })
  await once(program, 'spawn')
  const [complaint] = await Promise.all([text(program.stderr!), once(program, 'close')])
  if (program.exitCode === 0) return true
  // BusyBox also exits with 1 on an error, but then it says why.
  if (program.exitCode === 1 && complaint === '') return false
  throw new Error(complaint.trim() || `flock ended with ${program.signalCode ?? program.exitCode}`)
}

function openLocked(folder: string): number | undefined {
  try {
    return openSync(folder, constants.O_RDONLY | constants.O_NONBLOCK | O_EXLOCK)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EAGAIN') return undefined
    throw error
  }
}
