import { Program } from '../program.ts'

const NEEDS = 'Gateways need Linux, root, iproute2 and util-linux'

/** Runs a tool on a list of commands, as `ip -batch` and `tc -batch` take them. */
export async function runBatch(tool: string[], commands: readonly string[]): Promise<void> {
  const program = new Program([...tool, '-batch', '-'])
  program.child.stdin.end(commands.map((command) => `${command}\n`).join(''))
  const { code } = await program.exited
  if (code !== 0) throw new Error(`${NEEDS}. ${commands.join('; ')}: ${program.stderr}`)
}

/**
 * A network namespace. It has no name, and only processes that end with this one keep it, so not
 * even SIGKILL leaves it behind.
 */
export class Namespace {
  private constructor(private readonly keeper: Program) {}

  static async create(): Promise<Namespace> {
    // In a session of its own, so that Ctrl-C leaves the network until its clients have closed.
    const keeper = new Program(['setsid', 'unshare', '--net', 'sh', '-c', 'echo made; exec cat'])
    await keeper.prints(/made/).catch((cause: unknown) => {
      throw new Error(`${NEEDS}: ${keeper.stderr}`, { cause })
    })
    return new Namespace(keeper)
  }

  get pid(): number {
    return this.keeper.child.pid!
  }

  /** The same command, to be run in this namespace. */
  inside(command: string[]): string[] {
    return ['setpriv', '--pdeathsig=KILL', 'nsenter', `--target=${this.pid}`, '--net', ...command]
  }

  ip(...commands: string[]): Promise<void> {
    return runBatch(this.inside(['ip']), commands)
  }

  tc(...commands: string[]): Promise<void> {
    return runBatch(this.inside(['tc']), commands)
  }

  async close(): Promise<void> {
    await this.keeper.kill()
  }
}
