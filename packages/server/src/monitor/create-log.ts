import type { Writable } from 'node:stream'
import { checkOptionNames, wrongValue } from '@leasehold/protocol'
import type { Log } from '../log.ts'
import { escapeControls, toTextLine } from './log-text.ts'
import { LogOutlet } from './log-outlet.ts'

const LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const
const FORMATS = ['json', 'text'] as const

export interface LogOptions {
  /** Default `info`. */
  level?: (typeof LEVELS)[number]
  /** Default `text` on a terminal, otherwise `json`. */
  format?: (typeof FORMATS)[number]
  /** Default `process.stderr`. */
  stream?: Writable
}

/** A pino log, one line a record. It drops records rather than wait for its stream. */
export async function createLog(options: LogOptions = {}): Promise<Log> {
  checkOptionNames(options, ['level', 'format', 'stream'], 'createLog')
  const { level = 'info', stream = process.stderr } = options
  if (typeof stream?.write !== 'function') throw wrongValue('stream', 'a writable stream', stream)
  const { format = 'isTTY' in stream && stream.isTTY ? 'text' : 'json' } = options
  if (!LEVELS.includes(level)) throw wrongValue('level', `one of ${LEVELS.join(', ')}`, level)
  if (!FORMATS.includes(format)) throw wrongValue('format', FORMATS.join(' or '), format)

  const { default: pino } = await import('pino')
  const render = format === 'text' ? toTextLine : (json: string) => json.trimEnd()
  const outlet = new LogOutlet(stream, (dropped) =>
    log.error({ dropped }, 'Log records were dropped because the log could not be written'),
  )
  const log: Log = pino(
    {
      level,
      base: null,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
    },
    { write: (json) => outlet.write(() => `${escapeControls(render(json))}\n`) },
  )
  return log
}
