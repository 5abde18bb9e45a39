// Keeps an index while its place is used again.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::stale_handle {

template <class> int program() {
  std::vector<Tracked> nodes{Tracked(MEANT)};
  const size_t stale = nodes.size() - 1;
  nodes.pop_back();
  nodes.emplace_back(STRANGER);
  return nodes[stale].value;
}

}  // namespace ownbench::trials::stale_handle
