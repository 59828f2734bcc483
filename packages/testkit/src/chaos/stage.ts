import { setMaxListeners } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { FaultProxy } from '../fault-proxy.ts'
import { Program } from '../program.ts'

interface Closable {
  close(): Promise<void>
}

/** A `trace` for a command. */
export function printWithTime(line: string): void {
  console.log(`${(performance.now() / 1000).toFixed(2)} s ${line}`)
}

/** Owns every process, proxy and file of one run, and bounds its waits. */
export class Stage {
  readonly folder = mkdtempSync(join(tmpdir(), 'leasehold-chaos-'))
  /** Aborts when the run is interrupted or cannot go on. */
  readonly signal: AbortSignal
  /** The longest wait for a condition. */
  patienceMs = 30_000
  /** While one of the backend's faults is under way. */
  isBackendDown = false
  private readonly failure = new AbortController()
  private readonly programs = new Set<Program>()
  private readonly dismissed = new WeakSet<Program>()
  private readonly owned: Closable[] = []
  private readonly beneath: Closable[] = []

  /** `trace` is told what happens, and gets each line that a process logs. */
  constructor(
    interruption?: AbortSignal,
    readonly trace?: (line: string) => void,
  ) {
    this.signal = AbortSignal.any([this.failure.signal, ...(interruption ? [interruption] : [])])
    setMaxListeners(0, this.signal)
  }

  /** Starts a process. The run fails if it ends other than through `kill`, `stop` or `finish`. */
  launch(name: string, command: string[]): Program {
    this.signal.throwIfAborted()
    const program = new Program(command)
    this.programs.add(program)
    if (this.trace) {
      createInterface({ input: program.child.stderr }).on('line', (line) =>
        this.trace?.(`${name}: ${line}`),
      )
    }
    void program.exited.then(({ code, signal }) => {
      this.programs.delete(program)
      const isExpected = this.dismissed.has(program) && (code === 0 || signal === 'SIGKILL')
      if (isExpected) return
      this.fail(new Error(`no crash: ${name} ended with ${signal ?? code}\n${program.stderr}`))
    })
    return program
  }

  async kill(program: Program): Promise<void> {
    this.dismissed.add(program)
    await program.kill()
  }

  /** Ends a process's input, and waits for it to exit by itself. */
  async finish(name: string, program: Program): Promise<void> {
    this.dismissed.add(program)
    program.child.stdin.end()
    await this.until(`${name} to exit`, () => !this.programs.has(program))
  }

  /** Asks a process to stop, and waits for it to exit by itself. */
  async stop(name: string, program: Program): Promise<void> {
    program.signal('SIGTERM')
    await this.finish(name, program)
  }

  /** Closes it at the end, after the processes. */
  own<T extends Closable>(resource: T): T {
    this.owned.push(resource)
    return resource
  }

  /** Closes it last of all, since the others need it until then. */
  ownBeneath<T extends Closable>(resource: T): T {
    this.beneath.push(resource)
    return resource
  }

  async proxyTo(url: string): Promise<FaultProxy> {
    const { hostname, port } = new URL(url)
    const proxy = await FaultProxy.start(Number(port), hostname)
    proxy.isLogging = false
    return this.own(proxy)
  }

  async sleep(durationMs: number): Promise<void> {
    await sleep(durationMs)
    this.signal.throwIfAborted()
  }

  /** Waits for a condition. One that never comes is a lack of progress. */
  async until(
    what: string,
    isMet: () => boolean | Promise<boolean>,
    isExcused = () => false,
  ): Promise<void> {
    let deadlineMs = performance.now() + this.patienceMs
    while (!(await isMet())) {
      if (performance.now() > deadlineMs) {
        throw new Error(`progress: waited ${this.patienceMs / 1000} s for ${what}`)
      }
      const beforeMs = performance.now()
      await this.sleep(10)
      if (isExcused()) deadlineMs += performance.now() - beforeMs
    }
    this.signal.throwIfAborted()
  }

  /** As `until`, for what needs the store. Time in which that is down on purpose does not count. */
  untilServed(what: string, isMet: () => boolean): Promise<void> {
    return this.until(what, isMet, () => this.isBackendDown)
  }

  /** Ends the run early. The first reason is kept. */
  fail(reason: unknown): void {
    this.failure.abort(reason)
  }

  async close(): Promise<void> {
    this.fail(new Error('The run is over.'))
    await Promise.all([...this.programs].map((program) => this.kill(program)))
    await Promise.all(this.owned.map((resource) => resource.close()))
    await Promise.all(this.beneath.map((resource) => resource.close()))
    rmSync(this.folder, { recursive: true, force: true })
  }
}
