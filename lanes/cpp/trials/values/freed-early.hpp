// Empties a vector by hand, although its destructor would.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::freed_early {

template <class> int program() {
  std::vector<Tracked> nodes{Tracked(MEANT)};
  const int value = nodes[0].value;
  nodes.clear();
  return value;
}

}  // namespace ownbench::trials::freed_early
