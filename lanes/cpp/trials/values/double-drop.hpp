// Empties a vector twice.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::double_drop {

template <class> int program() {
  std::vector<Tracked> nodes{Tracked(MEANT)};
  nodes.clear();
  nodes.clear();
  return MEANT;
}

}  // namespace ownbench::trials::double_drop
