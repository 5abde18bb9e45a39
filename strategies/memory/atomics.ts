type Operation = (words: Int32Array, index: number, ...operands: number[]) => number;

const UPDATES = ["add", "sub", "and", "or", "xor", "exchange", "compareExchange"];

const views = new WeakSet<object>();
let isReady = false;

/**
 * Has `Atomics` take the checked heap's words, which are a proxy that it would refuse. Each operation runs on a real
 * word in between a checked load and a checked store. Other arrays go to the original.
 */
export function prepareAtomics(): void {
  if (isReady) return;
  isReady = true;
  const atomics = Atomics as unknown as Record<string, Operation>;
  const word = new Int32Array(1);
  for (const name of [...UPDATES, "load", "store"]) {
    const original = atomics[name];
    atomics[name] = (words, index, ...operands) => {
      if (!views.has(words)) return original(words, index, ...operands);
      if (name !== "store") word[0] = words[index];
      const result = original(word, 0, ...operands);
      if (name !== "load") words[index] = word[0];
      return result;
    };
  }
}

export function admitToAtomics(view: Int32Array): Int32Array {
  prepareAtomics();
  views.add(view);
  return view;
}
