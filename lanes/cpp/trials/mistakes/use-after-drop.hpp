// Reads a node after freeing it, through a reference that was taken before.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::use_after_drop {

template <class P> int program() {
  auto node = make<P>();
  const Item<P>& kept = *node;
  drop<P>(node);
  return laterOn<P>([&]() -> int { return kept.value; });
}

}  // namespace ownbench::trials::use_after_drop
