import { dirname, resolve } from 'node:path'
import { isAlias, isMap, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml'
import type { Alias, Document, ErrorCode, ParsedNode, Scalar, YAMLMap } from 'yaml'
import { ConfigError, type Item } from './item.ts'
import { readText } from './read-file.ts'

/** The parser's own messages can quote the file, and so a secret. */
const ADVICE: Partial<Record<ErrorCode, string>> = {
  TAB_AS_INDENT: 'Indent with spaces, not tabs',
  MULTIPLE_DOCS: 'Keep to one document, with no second ---',
  BAD_DQ_ESCAPE: 'Put text with backslashes in single quotes',
  MISSING_CHAR: 'Look for a missing quote, bracket, comma or colon',
}
const USUAL_ADVICE =
  'Check the indentation and the space after each colon, and put quotes around text with { } or :'

/** Aliases can multiply a small file, or contain themselves. */
const MAX_ITEMS = 1_000_000
const MAX_DEPTH = 8

/** Reads a YAML file as items that know their lines. */
export async function readYamlFile(file: string): Promise<Item> {
  const source = await readText(file, `Cannot read ${file}`)
  const folder = dirname(resolve(file))
  const lineCounter = new LineCounter()
  // With the failsafe schema every scalar is text, so a user called 007 keeps its zeros.
  const document = parseDocument(source, { schema: 'failsafe', uniqueKeys: false, lineCounter })
  const lastOffset = Math.max(0, source.trimEnd().length - 1)
  const placeOf = (offset: number): string =>
    `${file}:${lineCounter.linePos(Math.min(offset, lastOffset)).line}`
  const targets = aliasTargets(document)
  let items = 0

  function itemOf(written: ParsedNode | null, offset: number, path: string[]): Item {
    const label = `${placeOf(offset)}: ${path.join('.') || 'the file'}`
    if (++items > MAX_ITEMS || path.length > MAX_DEPTH) {
      throw new ConfigError(`${label} is nested too deeply, or its aliases repeat too much.`)
    }
    const node = isAlias(written) ? targets.get(written) : written
    if (node === undefined) throw new ConfigError(`${label} is an alias with no anchor before it.`)
    if (isMap(node)) return { label, folder, value: mapOf(node, path) }
    if (isSeq(node)) {
      const value = node.items.map((element, index) =>
        itemOf(element, element.range[0], [...path, String(index + 1)]),
      )
      return { label, folder, value }
    }
    return { label, folder, value: isScalar(node) ? textOf(node, label) : undefined }
  }

  function mapOf(map: YAMLMap.Parsed, path: string[]): Map<string, Item> {
    const entries = new Map<string, Item>()
    for (const { key, value } of map.items) {
      const [offset] = key?.range ?? map.range
      const name = isScalar(key) ? textOf(key, `${placeOf(offset)}: a key`) : undefined
      if (name === undefined) throw new ConfigError(`${placeOf(offset)}: a key must be text.`)
      // What does not look like a name may be a secret that lost its place.
      const item = itemOf(value, offset, [
        ...path,
        /^[\p{L}\d_.@<-]{1,40}$/u.test(name) ? name : '(key)',
      ])
      if (entries.has(name)) throw new ConfigError(`${item.label} is given twice.`)
      entries.set(name, item)
    }
    return entries
  }

  const [problem] = [...document.errors, ...document.warnings]
  if (problem) {
    const line = source.split('\n')[lineCounter.linePos(problem.pos[0]).line - 1] ?? ''
    const advice = adviceOnPasted(line) ?? ADVICE[problem.code] ?? USUAL_ADVICE
    throw new ConfigError(`${placeOf(problem.pos[0])}: this is not valid YAML. ${advice}.`)
  }
  return itemOf(document.contents, document.contents?.range[0] ?? 0, [])
}

/** In one pass. An alias's own `resolve` walks the whole file, which 1,000 users make slow. */
function aliasTargets(document: Document): Map<Alias, ParsedNode | undefined> {
  const anchored = new Map<string, ParsedNode>()
  const targets = new Map<Alias, ParsedNode | undefined>()
  visit(document, {
    Node(_key, node) {
      if (isAlias(node)) targets.set(node, anchored.get(node.source))
      else if (node.anchor) anchored.set(node.anchor, node as ParsedNode)
    },
  })
  return targets
}

function adviceOnPasted(line: string): string | undefined {
  if (line.startsWith('```')) return 'Remove the ``` lines that were copied with the text'
  if (/[^\S \t]|\p{Cf}/u.test(line)) return 'The line has an invisible character. Type it again'
  return undefined
}

function textOf(node: Scalar, label: string): string | undefined {
  const text = String(node.value)
  if (node.type !== 'PLAIN') return text
  if (/^(|~|null|Null|NULL)$/.test(text) || node.value === null) return undefined
  // Pasted from a word processor or a web page, these would silently change a rule or a path.
  if (/^[‘’“”„]|[^\S ]|\p{Cf}/u.test(text)) {
    throw new ConfigError(`${label} has a curly quote or an invisible character. Type it again.`)
  }
  return text
}
