/** Spares a slow check for credentials that have just passed it, since HTTP sends them with every request. */
import { createHmac, randomBytes } from 'node:crypto';

export class RecentLogins {
  private readonly key = randomBytes(32);
  private readonly passed = new Set<string>();

  constructor(private readonly keepMs: number) {}

  /** `facts` are all that the answer depends on. Only a keyed digest of them is kept. */
  async passes(facts: readonly string[], check: () => Promise<boolean>): Promise<boolean> {
    const digest = createHmac('sha256', this.key).update(JSON.stringify(facts)).digest('hex');
    if (this.passed.has(digest)) return true;
    if (!(await check())) return false;
    this.passed.add(digest);
    setTimeout(() => this.passed.delete(digest), this.keepMs).unref();
    return true;
  }
}
