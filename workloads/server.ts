import { type Borrowed, NONE, type None, type Owned, type Seen } from "../strategies/container.js";
import { scopeReturning } from "../strategies/scope-result.js";
import { layout, shape } from "../strategies/shape.js";
import { fold } from "./common/checksum.js";
import { holdingDescriptor } from "./common/descriptors.js";
import { Random } from "./common/random.js";
import { defineWorkload } from "./workload.js";

const REQUESTS_PER_TURN = 100;
const HEADERS = 6;
const KEYS = 512;
const USUAL = { cache: 256 };
const BODY_WORDS = 12;

const { shape: BARE_CONNECTION, SOCKET, PEER } = layout({ words: ["SOCKET", "PEER"] });
const CONNECTION = holdingDescriptor(BARE_CONNECTION, SOCKET);
const { shape: HEADER, NEXT, FIELD } = layout({ owns: ["NEXT"], words: ["FIELD"] });
const { shape: RECORD, CONTENT, STAMP } = layout({ owns: ["CONTENT"], words: ["STAMP"] });
const BODY = shape({ words: BODY_WORDS });
const CACHE = shape({ owns: KEYS });

/** Low keys are asked for most. */
const nextKey = (random: Random): number => random.below(1 + random.below(KEYS));

/** The order in which the cached keys were last used: a circular list in two arrays, with `KEYS` as its head. */
class Recency {
  size = 0;
  private readonly newer = new Int32Array(KEYS + 1).fill(KEYS);
  private readonly older = new Int32Array(KEYS + 1).fill(KEYS);

  get oldest(): number {
    return this.newer[KEYS];
  }

  add(key: number): void {
    const { newer, older } = this;
    older[key] = older[KEYS];
    newer[key] = KEYS;
    newer[older[KEYS]] = key;
    older[KEYS] = key;
    this.size++;
  }

  remove(key: number): void {
    const { newer, older } = this;
    newer[older[key]] = newer[key];
    older[newer[key]] = older[key];
    this.size--;
  }
}

export default defineWorkload({
  name: "server",
  reveals: "A server: each request has scratch data and a connection to close, and some leave a record in a cache.",
  size: { default: 20_000, unit: "requests" },
  phases: ["serve", "shut down"],
  options: {
    cache: { summary: `how many of the ${KEYS} records the cache holds`, default: USUAL.cache, min: 0, max: KEYS },
  },

  expected({ size, seed, options = USUAL }) {
    const random = new Random(seed);
    // A Map keeps its keys in the order of their insertion.
    const cache = new Map<number, number>();
    let checksum = 0;
    for (let request = 0; request < size; request++) {
      const key = nextKey(random);
      for (let header = HEADERS - 1; header >= 0; header--) checksum = fold(checksum, request + header);
      const stamp = cache.get(key) ?? request;
      cache.delete(key);
      cache.set(key, stamp);
      if (cache.size > options.cache) cache.delete(cache.keys().next().value as number);
      checksum = fold(checksum, stamp + key + BODY_WORDS - 1);
    }
    return checksum;
  },

  prepare(c, { size, seed, options = USUAL }) {
    const state = new Int32Array(1);
    const CHECKSUM = 0;
    const room = options.cache;

    const parse = (request: number): Owned | None => {
      let headers: Owned | None = NONE;
      for (let index = 0; index < HEADERS; index++) {
        const header = c.create(HEADER);
        c.write(header, FIELD, request + index);
        c.attach(header, NEXT, headers);
        headers = header;
      }
      return headers;
    };

    const render = (request: number, key: number): Owned => {
      const record = c.create(RECORD);
      const body = c.create(BODY);
      for (let word = 0; word < BODY_WORDS; word++) c.write(body, word, key + word);
      c.write(record, STAMP, request);
      c.attach(record, CONTENT, body);
      return record;
    };

    /** Returns the record that it had to make, if the cache had none. */
    const answer = (cache: Seen, request: number, key: number): Owned | None => {
      const connection = c.create(CONNECTION);
      c.write(connection, SOCKET, request);
      c.write(connection, PEER, key);
      const headers = parse(request);
      let checksum = state[CHECKSUM];
      for (let at: Seen | None = headers; at; at = c.peek(at, NEXT)) checksum = fold(checksum, c.read(at, FIELD));
      const cached = c.peek(cache, key);
      const made = cached ? NONE : render(request, key);
      const record = cached || (made as Owned);
      state[CHECKSUM] = fold(checksum, c.read(record, STAMP) + c.read(c.peek(record, CONTENT) as Seen, BODY_WORDS - 1));
      c.drop(headers);
      c.drop(connection);
      return made;
    };

    const serveOne = (cache: Borrowed, recency: Recency, request: number, key: number): void => {
      const record = scopeReturning(c, () => answer(cache, request, key));
      if (record) c.attach(cache, key, record);
      else recency.remove(key);
      recency.add(key);
      if (recency.size <= room) return;
      c.attach(cache, recency.oldest, NONE);
      recency.remove(recency.oldest);
    };

    const serve = (cache: Borrowed, recency: Recency, random: Random, first: number): void => {
      for (let request = first; request < Math.min(size, first + REQUESTS_PER_TURN); request++) {
        serveOne(cache, recency, request, nextKey(random));
      }
    };

    return function* (nextPhase) {
      const [cache, recency, random] = [c.create(CACHE), new Recency(), new Random(seed)];
      state[CHECKSUM] = 0;
      for (let first = 0; first < size; first += REQUESTS_PER_TURN) {
        serve(cache, recency, random, first);
        yield;
      }
      nextPhase();
      c.drop(cache);
      return state[CHECKSUM];
    };
  },
});
