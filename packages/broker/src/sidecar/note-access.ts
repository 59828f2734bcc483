import { NOTE_PREFIX, type Audience } from './audience.ts'
import { SIDECAR_CLIENT_ID, type BrokerLink } from './broker-link.ts'

/** An empty retained message here leaves nothing behind, and its echo shows that notes pass. */
const PROBE_TOPIC = `${NOTE_PREFIX}probe/${SIDECAR_CLIENT_ID}`
const ECHO_WAIT_MS = 5000
/** Some brokers hang up on what their ACL forbids. After this many links in a row, stop asking. */
const MAX_LINKS_WITHOUT_ECHO = 3

/** Connects an audience to its notes on each link, if the broker allows it. Serving never waits. */
export class NoteAccess {
  private linksWithoutEcho = 0
  private hasWarned = false

  constructor(
    private readonly audience: Audience,
    private readonly warn: (message: string) => void,
  ) {}

  /** Rejects if the link ends first. */
  async open(link: BrokerLink): Promise<void> {
    if (this.linksWithoutEcho >= MAX_LINKS_WITHOUT_ECHO) return this.warnOnce(link)
    this.linksWithoutEcho++
    link.on('message', (topic, payload, isRetained) => {
      if (topic === PROBE_TOPIC) this.echoed()
      else if (isRetained && topic.startsWith(NOTE_PREFIX)) this.audience.readNote(topic, payload)
    })
    if (await link.trySubscribe(`${NOTE_PREFIX}+/+`)) {
      link.publish(PROBE_TOPIC, '', true)
      await link.pause(ECHO_WAIT_MS)
    }
    if (this.linksWithoutEcho > 0) this.warnOnce(link)
  }

  private echoed(): void {
    if (this.linksWithoutEcho === 0) return
    this.linksWithoutEcho = 0
    this.audience.writeNotes()
  }

  private warnOnce({ address }: BrokerLink): void {
    if (this.hasWarned) return
    this.hasWarned = true
    this.warn(
      `The broker at ${address} does not pass on the sidecar's messages under ${NOTE_PREFIX}. Allow them in its ACL, or after a restart of the sidecar clients hear of grants only when they next renew.`,
    )
  }
}
