/** A map that forgets what has not been used lately. It holds at most twice its budget, in the caller's units. */
export class Recent<Value> {
  readonly #budget: number;
  #young = new Map<string, readonly [Value, number]>();
  #old = new Map<string, readonly [Value, number]>();
  #spent = 0;

  constructor(budget: number) {
    this.#budget = budget;
  }

  get(key: string): Value | undefined {
    const young = this.#young.get(key);
    if (young) return young[0];
    const old = this.#old.get(key);
    if (old) this.set(key, ...old);
    return old?.[0];
  }

  set(key: string, value: Value, cost = 1): Value {
    if (this.#spent + cost > this.#budget) {
      this.#old = this.#young;
      this.#young = new Map();
      this.#spent = 0;
    }
    this.#spent += cost;
    this.#young.set(detached(key), [value, cost]);
    return value;
  }
}

/** A copy of `text`. V8 keeps a slice as a pointer into the whole chunk that it was cut from. */
export function detached(text: string): string {
  return text.length < 13 ? text : ` ${text}`.slice(1);
}
