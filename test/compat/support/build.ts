// Builds the release from our history, and the present code, in a temporary folder.
import { execFileSync } from 'node:child_process'
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

const RELEASE = '18700ad06dca1b5154bc32e6df6c1445c2be8f39'
const REPOSITORY = fileURLToPath(new URL('../../../', import.meta.url))
const TSUP = 'node_modules/.bin/tsup'

function run(cwd, problem, command, ...args) {
  try {
    execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' })
  } catch (error) {
    const output = `${error.stdout ?? ''}${error.stderr ?? error.message}`
    throw new Error(`${problem}\n${output}`, { cause: error })
  }
}

/** With the dependencies that it had locked. */
function buildRelease(folder) {
  const archive = join(folder, 'source.tar')
  const noHistory = `git does not find commit ${RELEASE}. Use a full clone, or run git fetch --unshallow.`
  run(REPOSITORY, noHistory, 'git', 'archive', '--output', archive, RELEASE)
  const problem = `Cannot build commit ${RELEASE}.`
  run(folder, problem, 'tar', '-xf', archive)
  const install = ['install', '--frozen-lockfile', '--prefer-offline', '--ignore-scripts']
  run(folder, problem, 'npx', '-y', 'pnpm@10', ...install)
  run(folder, problem, join(folder, TSUP), '--no-dts')
}

function buildPresent(folder) {
  const flags = ['--no-dts', '--out-dir', join(folder, 'dist')]
  run(REPOSITORY, 'Cannot build the present code.', join(REPOSITORY, TSUP), ...flags)
  copyFileSync(join(REPOSITORY, 'package.json'), join(folder, 'package.json'))
  symlinkSync(join(REPOSITORY, 'node_modules'), join(folder, 'node_modules'))
}

export function setup(project) {
  const folder = mkdtempSync(join(tmpdir(), 'leasehold-compat-'))
  const remove = () => rmSync(folder, { recursive: true, force: true })
  const builds = { release: join(folder, 'release'), present: join(folder, 'present') }
  try {
    for (const build of Object.values(builds)) mkdirSync(build)
    buildRelease(builds.release)
    buildPresent(builds.present)
  } catch (error) {
    remove()
    throw error
  }
  project.provide('builds', builds)
  return remove
}
