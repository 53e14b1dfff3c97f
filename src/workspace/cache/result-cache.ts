import type { Source } from '../../source/source.js';
import type { ReadLog, Reads } from './read-log.js';

/** A result that no snapshot has asked for in this many is dropped, so the cache cannot outgrow the design. */
const longestIdleTime = 50;

/** The results that outlive a snapshot. Each belongs to one text, and goes when that text does. */
export class ResultCache {
  private entries = new WeakMap<Source, Map<string, { value: unknown; lastUse: number }>>();
  private clock = 0;

  /** Called for each new snapshot. */
  tick(): void {
    this.clock++;
  }

  clear(): void {
    this.entries = new WeakMap();
  }

  /** The caller knows the type of what it keeps under a key. */
  get(source: Source, key: string): unknown {
    const entry = this.entries.get(source)?.get(key);
    if (entry) entry.lastUse = this.clock;
    return entry?.value;
  }

  set(source: Source, key: string, value: unknown): void {
    const own = this.entries.get(source) ?? new Map<string, { value: unknown; lastUse: number }>();
    for (const [other, { lastUse }] of own) if (this.clock - lastUse > longestIdleTime) own.delete(other);
    this.entries.set(source, own.set(key, { value, lastUse: this.clock }));
  }

  /** The value that `compute` gave for this text before, if all that it read is unchanged; else a new one. */
  remember<Value>(source: Source, key: string, log: ReadLog, compute: () => Value): Value {
    const known = this.get(source, key) as { value: Value; reads: Reads } | undefined;
    if (known && log.areCurrent(known.reads)) return known.value;
    const reads: Reads = new Map();
    const value = log.within(reads, compute);
    this.set(source, key, { value, reads });
    return value;
  }
}
