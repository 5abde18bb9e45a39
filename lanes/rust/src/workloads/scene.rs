//! Entities come and go, and share textures that must be released.

use super::arithmetic::{fold, Random};
use super::{cell, on_heap, Cell, Heap, Params, Share, Stopwatch};
use crate::driver::census::{self, Descriptor, InlineNodes};
use std::mem::replace;
use std::rc::Rc;

const ENTITIES: usize = 1000;
const SPAWNS_PER_FRAME: usize = 100;
const LATEST: usize = 8;

struct Texture {
    name: Descriptor,
    _pixels: [u32; 15],
}

impl Texture {
    fn load(name: u32) -> Self {
        Self { name: Descriptor::open(name), _pixels: [name; 15] }
    }
}

struct Entity<Skin> {
    skin: Skin,
    born: u32,
}

/// How one form keeps its textures and entities.
trait World {
    /// An entity's hold on its texture.
    type Skin;
    type Handle;

    fn load(&mut self, name: u32) -> Self::Skin;
    fn spawn(&mut self, skin: &Self::Skin, born: u32) -> Self::Handle;
    /// Its texture's name plus its birth.
    fn draw(&self, entity: &Self::Handle) -> u32;
    fn despawn(&mut self, _entity: Self::Handle) {}
    fn let_go(&mut self, _skin: Self::Skin) {}
}

fn play(mut world: impl World, params: &Params, clock: &mut Stopwatch) -> u32 {
    let mut latest: [_; LATEST] = std::array::from_fn(|name| world.load(name as u32));
    let mut entities: Vec<_> = (0..ENTITIES).map(|slot| world.spawn(&latest[slot % LATEST], 0)).collect();
    clock.next_phase();
    let (mut random, mut checksum) = (Random(params.seed), 0);
    for frame in 0..params.size {
        let outdated = replace(&mut latest[frame as usize % LATEST], world.load(LATEST as u32 + frame));
        world.let_go(outdated);
        for _ in 0..SPAWNS_PER_FRAME {
            let slot = random.below(ENTITIES);
            let gone = replace(&mut entities[slot], world.spawn(&latest[random.below(LATEST)], frame));
            world.despawn(gone);
        }
        checksum = entities.iter().map(|entity| world.draw(entity)).fold(checksum, fold);
    }
    clock.next_phase();
    checksum
}

struct Shared<'a, H>(&'a H);

impl<'a, H: Share> World for Shared<'a, H> {
    type Skin = H::Shared<'a, Texture>;
    type Handle = H::Own<'a, Entity<Self::Skin>>;

    fn load(&mut self, name: u32) -> Self::Skin {
        self.0.make_shared(Texture::load(name))
    }

    fn spawn(&mut self, skin: &Self::Skin, born: u32) -> Self::Handle {
        self.0.make(Entity { skin: skin.clone(), born })
    }

    fn draw(&self, entity: &Self::Handle) -> u32 {
        entity.skin.name.id() + entity.born
    }
}

pub fn shared<H: Share>(params: Params) -> Box<dyn Cell> {
    on_heap("shared textures", move |heap: &H, clock| play(Shared(heap), &params, clock))
}

struct Inline;

impl World for Inline {
    type Skin = Rc<Texture>;
    type Handle = Entity<Rc<Texture>>;

    fn load(&mut self, name: u32) -> Rc<Texture> {
        let texture = Rc::new(Texture::load(name));
        census::node_at(&*texture);
        texture
    }

    fn spawn(&mut self, skin: &Rc<Texture>, born: u32) -> Self::Handle {
        Entity { skin: Rc::clone(skin), born }
    }

    fn draw(&self, entity: &Self::Handle) -> u32 {
        entity.skin.name.id() + entity.born
    }
}

pub fn values(params: Params) -> Box<dyn Cell> {
    cell("a Vec, with Rc for what is shared", move |clock| {
        let _nodes = InlineNodes::new(ENTITIES);
        play(Inline, &params, clock)
    })
}

/// Without counts, nobody can tell when the last user of a texture has gone, so a table keeps them all.
struct Table<'a, H: Heap> {
    heap: &'a H,
    textures: Vec<H::Resource<'a, Texture>>,
}

impl<'a, H: Heap> World for Table<'a, H> {
    type Skin = u32;
    type Handle = H::Own<'a, Entity<u32>>;

    fn load(&mut self, name: u32) -> u32 {
        self.textures.push(self.heap.make_resource(Texture::load(name)));
        self.textures.len() as u32 - 1
    }

    fn spawn(&mut self, &skin: &u32, born: u32) -> Self::Handle {
        self.heap.make(Entity { skin, born })
    }

    fn draw(&self, entity: &Self::Handle) -> u32 {
        self.textures[entity.skin as usize].name.id() + entity.born
    }
}

pub fn with_table<H: Heap>(params: Params) -> Box<dyn Cell> {
    on_heap("owner table", move |heap: &H, clock| play(Table { heap, textures: Vec::new() }, &params, clock))
}

#[cfg(feature = "slotmap")]
pub mod keyed {
    use super::*;
    use crate::workloads::linked_cell;
    use crate::workloads::slots::{Key, Slots};

    struct Maps {
        /// Each with the number of its users.
        textures: Slots<(Texture, u32)>,
        entities: Slots<Entity<Key>>,
    }

    impl World for Maps {
        type Skin = Key;
        type Handle = Key;

        fn load(&mut self, name: u32) -> Key {
            self.textures.insert((Texture::load(name), 1))
        }

        fn spawn(&mut self, &skin: &Key, born: u32) -> Key {
            self.textures[skin].1 += 1;
            self.entities.insert(Entity { skin, born })
        }

        fn draw(&self, &entity: &Key) -> u32 {
            let Entity { skin, born } = self.entities[entity];
            self.textures[skin].0.name.id() + born
        }

        fn despawn(&mut self, entity: Key) {
            let skin = self.entities.remove(entity).skin;
            self.let_go(skin);
        }

        fn let_go(&mut self, skin: Key) {
            let users = &mut self.textures[skin].1;
            *users -= 1;
            if *users == 0 {
                self.textures.remove(skin);
            }
        }
    }

    pub fn prepare(params: Params) -> Box<dyn Cell> {
        linked_cell("counts kept by hand", move |clock| {
            play(Maps { textures: Slots::new(), entities: Slots::with_capacity(ENTITIES + 1) }, &params, clock)
        })
    }
}
