// Leaves a scope still holding a value.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::forgotten_drop {

template <class> int program() {
  std::vector<Tracked> nodes{Tracked(MEANT)};
  return nodes[0].value;
}

}  // namespace ownbench::trials::forgotten_drop
