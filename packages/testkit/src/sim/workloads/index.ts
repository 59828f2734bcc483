import type { Device } from '../world/device.ts'
import { standWithPriority } from './candidates.ts'
import { amend, delegate, handOver, holdWhileConnected, overstay, releaseAll } from './holding.ts'
import { count, useKeys, writeInBurst } from './keys.ts'
import { awaitGate, lockSeveral, readOrWrite, reenter, useSemaphore } from './kinds.ts'
import { acquireAndUpdate, lead, useLock } from './locks.ts'
import { inspect, revoke, seize } from './operators.ts'

/** One thing that a program does with its client. It must end by itself once the faults stop. */
export type Workload = (device: Device) => Promise<void>

/** Each run picks some of these, and its devices do them over and over. Add new features here. */
export const WORKLOADS: readonly Workload[] = [
  ...[useKeys, writeInBurst, count, useLock, acquireAndUpdate, lead],
  ...[readOrWrite, useSemaphore, lockSeveral, reenter, awaitGate, standWithPriority],
  ...[overstay, amend, holdWhileConnected, handOver, delegate, releaseAll],
  ...[inspect, revoke, seize],
]
