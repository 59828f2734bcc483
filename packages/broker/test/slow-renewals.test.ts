import { cborCodec, requestTopic } from '@leasehold/protocol'
import { expect, test } from 'vitest'
import { startRig } from '../../store/test/support/rig.ts'
import { storages } from '../../store/test/support/storages.ts'
import { claimId } from '../../store/test/support/test-peer.ts'
import { Conversation } from '../src/native/conversation.ts'

test('copies of a renewal that waits for the disk leave room for one that does not', async () => {
  const { rig, peer } = await startRig(storages[0], { maxRequestsInFlightPerClient: 4 })
  await peer.acquire('healthy')
  const replies = []
  const conversation = new Conversation(rig.store, 'gateway', (payload, done) => {
    replies.push(cborCodec.decode(payload))
    done()
  })
  const renew = (id) =>
    conversation.receive(
      requestTopic('gateway'),
      cborCodec.encode({ id, op: 'renew', claim: claimId(id) }),
    )
  const letGo = rig.holdCommits()
  void peer.set('stalled', 'v')
  await rig.advance(0)

  for (let copy = 0; copy < 500; copy++) renew('lapsed')
  renew('healthy')
  const last = replies.at(-1)
  letGo()
  expect(last).toMatchObject({ id: 'healthy', result: { state: 'granted' } })
})
