#pragma once
#include <algorithm>

#include "common.hpp"

namespace ownbench::scene {

constexpr int32_t ENTITIES = 1000, SPAWNS_PER_FRAME = 100, LATEST = 8, TEXTURE_WORDS = 16;

template <class P> struct Texture : Node<P, Texture<P>> {
  Descriptor name;
  int32_t pixels[TEXTURE_WORDS - 1];
  explicit Texture(int32_t name) : name(name) { std::fill_n(pixels, TEXTURE_WORDS - 1, name); }
  template <class Visit> void eachChild(Visit) {}
};

template <class P> struct Scene : Cell {
  static constexpr bool SHARES = P::sharing == Sharing::alias;

  using Texture = scene::Texture<P>;
  struct Entity : Node<P, Entity> {
    std::conditional_t<SHARES, Own<P, Texture>, Link<P, Texture>> skin{};
    int32_t born;
    explicit Entity(int32_t born) : born(born) {}
    template <class Visit> void eachChild([[maybe_unused]] Visit visit) {
      if constexpr (SHARES) visit(skin);
    }
    const Texture& texture() const {
      if constexpr (SHARES) return *skin;
      else return *P::follow(skin);
    }
  };
  using Entities = Array<P, Own<P, Entity>>;
  // Without sharing, nobody can tell when the last user of a texture has gone, so a table keeps them all.
  using Table = Array<P, Own<P, Texture>>;

  const Params params;
  explicit Scene(const Params& params) : params(params) {
    form = SHARES ? "shared textures" : "owner table";
    usesLinks = !SHARES;
  }

  static void replace(Own<P, Entity>& place, Own<P, Entity> entity) {
    dropShallow<P>(std::exchange(place, take(entity)));
  }

  static void load(Entities& models, [[maybe_unused]] Table& table, int32_t name) {
    auto texture = Scope<P>::template makeResource<Texture>(name);
    auto model = P::template make<Entity>(0);
    if constexpr (SHARES) {
      model->skin = take(texture);
    } else {
      model->skin = P::link(texture);
      table.push_back(take(texture));
    }
    replace(models[name % LATEST], take(model));
  }

  static void spawn(Own<P, Entity>& place, const Entity& model, int32_t frame) {
    auto entity = P::template make<Entity>(frame);
    entity->skin = model.skin;
    replace(place, take(entity));
  }

  uint32_t iterate(Stopwatch& clock) override {
    Random random{params.seed};
    Table table;
    Entities world(ENTITIES), models(LATEST);
    for (int32_t name = 0; name < LATEST; name++) load(models, table, name);
    for (int32_t slot = 0; slot < ENTITIES; slot++) spawn(world[slot], *models[slot % LATEST], 0);
    clock.nextPhase();
    uint32_t checksum = 0;
    for (int32_t frame = 0; frame < params.size; frame++) {
      load(models, table, LATEST + frame);
      for (int32_t i = 0; i < SPAWNS_PER_FRAME; i++) {
        const int32_t slot = random.below(ENTITIES);
        spawn(world[slot], *models[random.below(LATEST)], frame);
      }
      for (const auto& entity : world) checksum = fold(checksum, entity->texture().name.id + entity->born);
    }
    clock.nextPhase();
    for (auto& entity : world) dropShallow<P>(take(entity));
    for (auto& model : models) dropShallow<P>(take(model));
    for (auto& texture : table) P::release(texture);
    return checksum;
  }
};

}  // namespace ownbench::scene
