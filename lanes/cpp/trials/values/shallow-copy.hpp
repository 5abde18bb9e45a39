// Copies a container, and destroys both.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::shallow_copy {

template <class> int program() {
  std::vector<Tracked> nodes{Tracked(MEANT)};
  const auto copy = nodes;
  nodes.clear();
  return copy[0].value;
}

}  // namespace ownbench::trials::shallow_copy
