import { acknowledgedMeansOnDisk } from './acknowledged-means-on-disk.ts'
import { atMostOnce } from './at-most-once.ts'
import type { Checker } from './checker.ts'
import { clocksDoNotMatter } from './clocks-do-not-matter.ts'
import { fair } from './fair.ts'
import { goodGuest } from './good-guest.ts'
import { healthyHolderKeeps } from './healthy-holder.ts'
import {
  endsWithConnection,
  eventsPair,
  heldNoLonger,
  lastDataWins,
  lastTtlWins,
  oneAdopter,
  pausedStaysOut,
  releaseAllLeavesNone,
  stepsDownInOrder,
} from './holding.ts'
import {
  allOrNone,
  conditionHolds,
  oneGrantPerOwner,
  readersOrOneWriter,
  withinPermits,
} from './kinds.ts'
import { linearizable } from './linearizable.ts'
import { lostStaysLost } from './lost-stays-lost.ts'
import { noStaleWrite } from './no-stale-write.ts'
import { oneHolder } from './one-holder.ts'
import { forceActsAtOnce, inspectionIsTrue, revokedStaysRevoked } from './operators.ts'
import { progress } from './progress.ts'
import { tokensOnlyRise } from './tokens-only-rise.ts'
import { watchesConverge } from './watches-converge.ts'
import { writesInOrder } from './writes-in-order.ts'

/** Every run goes through all of these. Each needs a planted bug that shows it can fail. */
export const CHECKERS = {
  oneHolder,
  healthyHolderKeeps,
  lostStaysLost,
  tokensOnlyRise,
  noStaleWrite,
  fair,
  atMostOnce,
  writesInOrder,
  acknowledgedMeansOnDisk,
  watchesConverge,
  clocksDoNotMatter,
  goodGuest,
  linearizable,
  progress,
  readersOrOneWriter,
  withinPermits,
  allOrNone,
  oneGrantPerOwner,
  conditionHolds,
  heldNoLonger,
  lastTtlWins,
  lastDataWins,
  stepsDownInOrder,
  pausedStaysOut,
  endsWithConnection,
  oneAdopter,
  eventsPair,
  releaseAllLeavesNone,
  revokedStaysRevoked,
  forceActsAtOnce,
  inspectionIsTrue,
} satisfies Record<string, Checker>

export type CheckerName = keyof typeof CHECKERS
