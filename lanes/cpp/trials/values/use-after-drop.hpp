// Keeps a reference to an element while its vector grows.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::use_after_drop {

template <class> int program() {
  std::vector<Tracked> nodes{Tracked(MEANT)};
  const Tracked& kept = nodes[0];
  nodes.emplace_back(STRANGER);
  return kept.value;
}

}  // namespace ownbench::trials::use_after_drop
