import { nodeCommand, type Program } from './program.ts'

export interface BystanderSettings {
  url: string
  /** Each has a connection and a lock of its own. */
  holders: number
  /** How many of those locks have a waiter, whose place has the same TTL. */
  waiters: number
  ttlMs: number
}

/**
 * Healthy holders and waiters that do nothing but renew. They have a process of their own, so that
 * the work of a test cannot delay a renewal.
 */
export class Bystanders {
  readonly program: Program

  constructor(settings: BystanderSettings, launch: (command: string[]) => Program) {
    const main = 'packages/testkit/src/bystanders-main.ts'
    this.program = launch(nodeCommand(main, JSON.stringify(settings)))
  }

  /** Whether all hold or wait. */
  get areReady(): boolean {
    return /^ready$/m.test(this.program.stdout)
  }

  /** Each lost lease and lost place. Complete once the program's input has ended and it has exited. */
  get harms(): string[] {
    return [...this.program.stdout.matchAll(/^harm: (.*)$/gm)].map(([, harm]) => harm!)
  }
}
