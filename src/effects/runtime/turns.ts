/** Lets one piece of work at a time use a connection, in the order of asking. */
export class Turns {
  private taken = false
  private readonly waiting: Array<{ readonly resolve: () => void; readonly reject: (reason: unknown) => void }> = []

  get isFree(): boolean {
    return !this.taken
  }

  /** Gives a promise only when there is something to wait for. */
  take(): Promise<void> | undefined {
    if (this.taken) return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }))
    this.taken = true
    return undefined
  }

  pass(): void {
    if (this.waiting.length === 0) this.taken = false
    else this.waiting.shift()?.resolve()
  }

  refuseWaiting(reason: unknown): void {
    for (const { reject } of this.waiting.splice(0)) reject(reason)
  }
}
