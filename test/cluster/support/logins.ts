import { generateKeyPairSync } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { tempFolder } from '../../support/fixtures.ts'
import { etcdForTest, operatorOf } from './nodes.ts'

function tokenFlags(tokens, seconds) {
  if (tokens === 'simple') return ['--auth-token-ttl', String(seconds)]
  const folder = tempFolder()
  const [publicFile, privateFile] = ['public.pem', 'private.pem'].map((name) => join(folder, name))
  const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 })
  writeFileSync(publicFile, publicKey.export({ type: 'spki', format: 'pem' }))
  writeFileSync(privateFile, privateKey.export({ type: 'pkcs1', format: 'pem' }))
  const keys = `pub-key=${publicFile},priv-key=${privateFile}`
  return ['--auth-token', `jwt,${keys},sign-method=RS256,ttl=${seconds}s`]
}

/** An etcd that asks for a login. `access` has rights on its prefix alone, and `root` has all. */
export async function etcdWithLogins({ version, tokens = 'simple', seconds = 300, flags = [] }) {
  const { etcd } = await etcdForTest({
    version,
    size: 1,
    flags: ['--bcrypt-cost', '4', ...tokenFlags(tokens, seconds), ...flags],
  })
  const operator = operatorOf(etcd)
  await operator.role('root').create()
  await (await operator.user('root').create('root password')).addRole('root')
  const role = await operator.role('plant').create()
  await role.grant({ permission: 'Readwrite', range: operator.range({ prefix: 'plant/' }) })
  await (await operator.user('node').create('node password')).addRole(role)
  await operator.auth.authEnable()
  return {
    anonymous: etcd,
    access: { ...etcd, username: 'node', password: 'node password' },
    root: { ...etcd, username: 'root', password: 'root password' },
  }
}
