// The release and the present code, behind one interface.
import { join } from 'node:path'
import { addressOf, REPOSITORY } from '@leasehold/testkit'
import { inject, onTestFinished } from 'vitest'
import { launch } from '../../support/fixtures.ts'

function version(build, folder) {
  const load = (name) => import(join(build, `dist/${name}.js`))
  const start = (...args) => launch([process.execPath, join(build, 'dist/cli.js'), ...args])
  return {
    /** Where its source is. */
    folder,
    load,
    start,

    /** Runs a command to its end. */
    async run(...args) {
      const program = start(...args)
      const { code } = await program.exited
      return { code, stdout: program.stdout, stderr: program.stderr }
    },

    async serve(dataDir, port = 0) {
      const program = start('serve', '--mqtt5', '--data-dir', dataDir, '--port', String(port))
      return { program, ...(await addressOf(program)) }
    },

    async connect(server, options = {}, name = 'index') {
      const client = await (await load(name)).connect(server.url, options)
      onTestFinished(() => client.close())
      return client
    },
  }
}

const builds = inject('builds')
export const release = version(builds.release, builds.release)
export const present = version(builds.present, REPOSITORY)
