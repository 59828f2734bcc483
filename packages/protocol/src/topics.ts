/** Everything under this prefix belongs to the store and is never passed on to subscribers. */
export const TOPIC_ROOT = 'leasehold/v1/'

/** Percent-encodes what cannot stand in one topic level. */
export function topicLevel(clientId: string): string {
  return clientId.replace(/[%/+#\p{Cc}]/gu, (character) => encodeURIComponent(character))
}

export function requestTopic(clientId: string): string {
  return `${TOPIC_ROOT}request/${topicLevel(clientId)}`
}

export function replyTopic(clientId: string): string {
  return `${TOPIC_ROOT}reply/${topicLevel(clientId)}`
}
