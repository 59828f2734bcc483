import { readdirSync, realpathSync } from 'node:fs'
import { join } from 'node:path'
import { Program } from './program.ts'

/** Every system call that takes a path or a descriptor. */
const ALL_CALLS = '%file,%desc'
/** Only files get these. A write to a file that was opened with `O_DSYNC` is a flush too. */
const FLUSHING_CALLS = 'pwrite64,pwritev,pwritev2,fsync,fdatasync'
const STALL_MS = 3_600_000

/**
 * Slows or stalls the disk of one running process, on all its threads. strace holds the system
 * calls at their start, so the process needs no hook, and a held write has not reached its file.
 */
export class SlowDisk {
  private tracer: Program | undefined

  constructor(
    private readonly target: Program,
    private readonly folder: string,
  ) {}

  /**
   * Holds every call on the folder and its files, reads included, until `heal`. Resolves once that
   * is in force. A file made later escapes, but the flush of the folder that makes it last does not.
   */
  async stall(): Promise<void> {
    for (;;) {
      const paths = this.listPaths()
      await this.delay(ALL_CALLS, STALL_MS, paths)
      // A file that was made while strace started would escape altogether.
      if (this.listPaths().every((path) => paths.includes(path))) return
    }
  }

  /** Makes each flush, and each write at a position, take this much longer in any file. */
  slow(delayMs: number): Promise<void> {
    return this.delay(FLUSHING_CALLS, delayMs, [])
  }

  /** Slows only `fsync` and `fdatasync`, for a program such as etcd, whose other writes are cached. */
  slowFlushes(delayMs: number): Promise<void> {
    return this.delay('fsync,fdatasync', delayMs, [])
  }

  /** Lets the held calls go on. A process that was killed in a stall ends only then. */
  async heal(): Promise<void> {
    const { tracer } = this
    this.tracer = undefined
    // The kernel lets go of the traced threads when their tracer dies.
    await tracer?.kill()
  }

  private listPaths(): string[] {
    const folder = realpathSync(this.folder)
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    return [folder, ...names.map((name) => join(folder, name))]
  }

  private async delay(calls: string, delayMs: number, paths: readonly string[]): Promise<void> {
    await this.heal()
    const tracer = new Program([
      // A test run that is killed must not leave a tracer behind.
      ...['setpriv', '--pdeathsig=KILL'],
      'strace',
      '--follow-forks',
      '--output=/dev/null',
      `--attach=${this.target.child.pid}`,
      `--trace=${calls}`,
      `--inject=${calls}:delay_enter=${Math.round(delayMs)}ms`,
      ...paths.map((path) => `--trace-path=${path}`),
    ])
    this.tracer = tracer
    await tracer.prints(/Process \d+ attached/, 'stderr').catch((cause: unknown) => {
      const needs = 'strace, and the right to trace a process (root, or kernel.yama.ptrace_scope=0)'
      throw new Error(`A slow disk needs ${needs}: ${tracer.stderr}`, { cause })
    })
  }
}
