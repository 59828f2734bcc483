// Every name that a program or script could use in the release is still there.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { present, release } from './support/versions.ts'

const ENTRY_POINTS = ['index', 'aedes', 'azure', 'server']

async function expectAllKept(namesOf, example) {
  const [released, kept] = await Promise.all([namesOf(release), namesOf(present)])
  expect(released).toContain(example)
  expect(released.filter((name) => !kept.includes(name))).toEqual([])
}

test('the entry points and the command are kept', async () => {
  await expectAllKept(({ folder }) => {
    const { exports, bin } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
    return [...Object.keys(exports), ...Object.keys(bin)]
  }, './server')
})

test('the exported values are kept', async () => {
  async function valuesOf({ load }, entryPoint) {
    const values = Object.entries(await load(entryPoint))
    return values.map(([name, value]) => `${entryPoint}: ${typeof value} ${name}`)
  }
  await expectAllKept(
    async (version) => (await Promise.all(ENTRY_POINTS.map((e) => valuesOf(version, e)))).flat(),
    'server: function startServer',
  )
})

/** Each export, with its public methods, fields and options, or the strings that it can be. */
function declarationsOf({ folder }) {
  const { config } = ts.readConfigFile(join(folder, 'tsconfig.json'), ts.sys.readFile)
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, folder)
  const files = ENTRY_POINTS.map((name) => join(folder, `src/${name}.ts`))
  const program = ts.createProgram(files, options)
  const checker = program.getTypeChecker()
  const isPublic = ({ name, valueDeclaration: node }) =>
    !/^(#|__)/.test(name) &&
    !(
      node && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier
    ) &&
    !(node && ts.getJSDocTags(node).some(({ tagName }) => tagName.text === 'internal'))

  function membersOf(type) {
    if (type.isUnion()) return type.types.flatMap(membersOf)
    if (type.isStringLiteral()) return [type.value]
    const members = checker.getPropertiesOfType(type).filter(isPublic)
    return members.map(({ name }) => name)
  }
  return files.flatMap((file, index) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file))
    return checker.getExportsOfModule(module).flatMap((symbol) => {
      const name = `${ENTRY_POINTS[index]}: ${symbol.name}`
      const members = membersOf(checker.getDeclaredTypeOfSymbol(symbol))
      return [name, ...members.map((member) => `${name}.${member}`)]
    })
  })
}

test('the exported types are kept, with their methods, options and error codes', async () => {
  await expectAllKept(declarationsOf, 'server: ServerOptions.maxMqttSessions')
})

test('the commands are kept, with their flags and variables', async () => {
  const { stdout } = await release.run('--help')
  const listed = Array.from(stdout.matchAll(/^ {2}([a-z]+) (?=[ [<])/gm), ([, name]) => name)
  const commands = listed.filter((name) => name !== 'help')
  expect(commands).toHaveLength(14)

  async function flagsOf({ run }) {
    const names = []
    for (const command of [[], ...commands.map((name) => [name])]) {
      const { stdout: help } = await run(...command, '--help')
      const usage = /^Usage: (leasehold(?: [a-z]+)?)/.exec(help)[1]
      const flags = help.match(/(?<=^ {2}(-\w, )?)--?[\w-]+|LEASEHOLD_\w+/gm)
      names.push(...flags.map((flag) => `${usage} ${flag}`))
    }
    return names
  }
  await expectAllKept(flagsOf, 'leasehold serve --max-mqtt-sessions')
})
