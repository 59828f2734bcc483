/** What a message waits for before it may leave: a commit, or word that this store is still primary. */
export class Barrier {
  static readonly NONE = new Barrier(true)
  /** The commit failed, so the events that waited for it never happened. */
  isUndone = false
  private waiting: (() => void)[] | undefined

  constructor(public isLifted = false) {}

  whenLifted(action: () => void): void {
    if (this.isLifted) action()
    else (this.waiting ??= []).push(action)
  }

  lift(): void {
    this.isLifted = true
    for (const action of this.waiting ?? []) action()
    this.waiting = undefined
  }
}
