import type { Borrowed, Container, Owned, Seen } from "../strategies/container.js";
import { layout, shape } from "../strategies/shape.js";
import type { Capabilities } from "../strategies/strategy.js";
import { fold } from "./common/checksum.js";
import { holdingDescriptor } from "./common/descriptors.js";
import { Random } from "./common/random.js";
import { vectors } from "./structures/vector.js";
import { defineWorkload } from "./workload.js";

const ENTITIES = 1_000;
const SPAWNS_PER_FRAME = 100;
/** A new entity takes one of the latest textures. One more arrives in every frame. */
const LATEST = 8;
const TEXTURE_WORDS = 16;

const NAME = 0;
const TEXTURE = holdingDescriptor(shape({ words: TEXTURE_WORDS }), NAME);
const { shape: OWNING, SKIN, BORN } = layout({ owns: ["SKIN"], words: ["BORN"] });
/** The same slots, for an entity that does not own its texture. */
const POINTING = shape({ points: 1, words: 1 });
const WORLD = shape({ owns: ENTITIES });
/** For each of the latest textures, an entity that new ones are modelled on. */
const MODELS = shape({ owns: LATEST });

type Form = "shared textures" | "lazily copied entities" | "owner table";

function formOf({ share, lazyCopy }: Capabilities): Form {
  if (share === "alias") return "shared textures";
  return lazyCopy ? "lazily copied entities" : "owner table";
}

interface TextureOwners {
  createTable(): Owned;
  skinOf(entity: Seen): Seen;
  /** The first entity with a new texture. */
  model(table: Borrowed, texture: Owned): Owned;
  spawn(model: Seen): Owned;
}

/** Who owns a texture. The table cannot tell when the last user of one has gone, so it keeps them all. */
function textureOwners(c: Container, capabilities: Capabilities): TextureOwners {
  const form = formOf(capabilities);
  const points = form === "owner table";
  const isLazy = form === "lazily copied entities";
  const tables = vectors(c, capabilities);
  return {
    createTable: (): Owned => tables.create(),
    skinOf: (entity: Seen): Seen => (points ? c.follow(entity, SKIN) : c.peek(entity, SKIN)) as Seen,
    model(table: Borrowed, texture: Owned): Owned {
      const entity = c.create(points ? POINTING : OWNING);
      if (points) {
        c.point(entity, SKIN, texture);
        tables.pushBack(table, texture);
      } else c.attach(entity, SKIN, texture);
      return entity;
    },
    spawn(model: Seen): Owned {
      if (isLazy) return c.copy(model);
      const entity = c.create(points ? POINTING : OWNING);
      if (points) c.point(entity, SKIN, c.follow(model, SKIN));
      else c.attach(entity, SKIN, c.share(c.peek(model, SKIN) as Seen));
      return entity;
    },
  };
}

export default defineWorkload({
  name: "scene",
  reveals: "A game: entities come and go and share textures, each of which is needed until its last user has gone.",
  size: { default: 1_000, unit: "frames" },
  phases: ["load", "play", "quit"],
  form: formOf,

  expected({ size, seed }) {
    const random = new Random(seed);
    const latest = Array.from({ length: LATEST }, (_, name) => name);
    // What drawing each entity adds: the name of its texture and the frame of its birth.
    const entities = Array.from({ length: ENTITIES }, (_, place) => place % LATEST);
    let checksum = 0;
    for (let frame = 0; frame < size; frame++) {
      latest[frame % LATEST] = LATEST + frame;
      for (let i = 0; i < SPAWNS_PER_FRAME; i++) {
        const place = random.below(ENTITIES);
        entities[place] = latest[random.below(LATEST)] + frame;
      }
      checksum = entities.reduce(fold, checksum);
    }
    return checksum;
  },

  prepare(c, { size, seed }, capabilities) {
    const { createTable, skinOf, model, spawn } = textureOwners(c, capabilities);

    const load = (models: Borrowed, table: Borrowed, name: number): void => {
      const texture = c.create(TEXTURE);
      for (let word = 0; word < TEXTURE_WORDS; word++) c.write(texture, word, name);
      c.attach(models, name % LATEST, model(table, texture));
    };

    const place = (world: Borrowed, slot: number, models: Seen, which: number, frame: number): void => {
      const entity = spawn(c.peek(models, which) as Seen);
      c.write(entity, BORN, frame);
      c.attach(world, slot, entity);
    };

    const play = (world: Borrowed, models: Seen, random: Random, frame: number, before: number): number => {
      for (let i = 0; i < SPAWNS_PER_FRAME; i++)
        place(world, random.below(ENTITIES), models, random.below(LATEST), frame);
      let checksum = before;
      for (let slot = 0; slot < ENTITIES; slot++) {
        const entity = c.peek(world, slot) as Seen;
        checksum = fold(checksum, c.read(skinOf(entity), NAME) + c.read(entity, BORN));
      }
      return checksum;
    };

    return function* (nextPhase) {
      const [world, models, table, random] = [c.create(WORLD), c.create(MODELS), createTable(), new Random(seed)];
      for (let name = 0; name < LATEST; name++) load(models, table, name);
      for (let slot = 0; slot < ENTITIES; slot++) place(world, slot, models, slot % LATEST, 0);
      nextPhase();
      let checksum = 0;
      for (let frame = 0; frame < size; frame++) {
        load(models, table, LATEST + frame);
        checksum = play(world, models, random, frame, checksum);
        yield;
      }
      nextPhase();
      c.drop(world);
      c.drop(models);
      c.drop(table);
      return checksum;
    };
  },
});
