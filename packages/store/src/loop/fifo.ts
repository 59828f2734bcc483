/** A queue whose `shift` takes constant time. That of an array does not, once it is long. */
export class Fifo<T> {
  private items: (T | undefined)[] = []
  private head = 0

  get length(): number {
    return this.items.length - this.head
  }

  get first(): T | undefined {
    return this.items[this.head]
  }

  push(item: T): void {
    this.items.push(item)
  }

  shift(): T | undefined {
    if (this.length === 0) return undefined
    const item = this.items[this.head]
    this.items[this.head++] = undefined
    if (this.length === 0 || (this.head >= 1024 && this.head >= this.length)) {
      this.items = this.items.slice(this.head)
      this.head = 0
    }
    return item
  }

  takeAll(): T[] {
    const items = this.items.slice(this.head) as T[]
    this.items = []
    this.head = 0
    return items
  }
}
