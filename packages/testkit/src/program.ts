import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process'
import { EventEmitter, once } from 'node:events'
import { fileURLToPath } from 'node:url'

export const REPOSITORY = fileURLToPath(new URL('../../../', import.meta.url))

/** The command that runs one of this repository's TypeScript files, from any folder. */
export function nodeCommand(file: string, ...args: string[]): string[] {
  const loader = `${REPOSITORY}node_modules/tsx/dist/loader.mjs`
  return [process.execPath, '--import', loader, REPOSITORY + file, ...args]
}

export function leaseholdCommand(...args: string[]): string[] {
  return nodeCommand('packages/cli/src/main.ts', ...args)
}

export interface Exit {
  readonly code: number | null
  readonly signal: NodeJS.Signals | null
}

export interface ProgramOptions {
  cwd?: string
  env?: Record<string, string | undefined>
}

/** A child process whose output is collected. */
export class Program {
  readonly child: ChildProcessWithoutNullStreams
  /** Resolves once the process has ended and its output is complete. */
  readonly exited: Promise<Exit>
  stdout = ''
  stderr = ''
  private hasExited = false
  private readonly progress = new EventEmitter()

  constructor([command, ...args]: string[], { cwd = REPOSITORY, env }: ProgramOptions = {}) {
    const tsconfig = { TSX_TSCONFIG_PATH: `${REPOSITORY}tsconfig.json` }
    this.child = spawn(command!, args, { cwd, env: { ...process.env, ...tsconfig, ...env } })
    for (const stream of ['stdout', 'stderr'] as const) {
      this.child[stream].setEncoding('utf8').on('data', (text: string) => {
        this[stream] += text
        this.progress.emit('progress')
      })
    }
    this.child.on('error', (error) => (this.stderr += error.message))
    this.child.stdin.on('error', () => undefined)
    this.exited = new Promise((resolve) => {
      this.child.on('close', (code, signal) => {
        this.hasExited = true
        this.progress.emit('progress')
        resolve({ code, signal })
      })
    })
  }

  /** Resolves once the output matches. Rejects if the process ends first. */
  async prints(pattern: RegExp, stream: 'stdout' | 'stderr' = 'stdout'): Promise<RegExpExecArray> {
    for (;;) {
      const match = pattern.exec(this[stream])
      if (match) return match
      if (this.hasExited) {
        throw new Error(`Ended without printing ${pattern}:\n${this.stdout}${this.stderr}`)
      }
      await once(this.progress, 'progress')
    }
  }

  signal(signal: NodeJS.Signals): void {
    this.child.kill(signal)
  }

  kill(): Promise<Exit> {
    this.signal('SIGKILL')
    return this.exited
  }
}

/** Waits for `leasehold serve` to listen. */
export async function addressOf(server: Program): Promise<{ url: string; port: number }> {
  const [, url, port] = await server.prints(/listening on (mqtt:\/\/\S+:(\d+))\n/)
  return { url: url!, port: Number(port) }
}
