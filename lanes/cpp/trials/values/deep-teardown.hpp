// Destroys a long row of values.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::deep_teardown {

template <class> int program() {
  const std::vector<Tracked> nodes(CHAIN, Tracked(MEANT));
  return nodes[0].value;
}

}  // namespace ownbench::trials::deep_teardown
