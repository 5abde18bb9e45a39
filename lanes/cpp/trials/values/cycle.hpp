// Makes two nodes lead to each other, by their indexes.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::cycle {

template <class> int program() {
  const std::vector<std::pair<Tracked, size_t>> nodes{{Tracked(MEANT), 1}, {Tracked(MEANT), 0}};
  return nodes[nodes[0].second].first.value;
}

}  // namespace ownbench::trials::cycle
