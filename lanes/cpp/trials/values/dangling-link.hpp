// Erases an element, and then follows the index of it.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::dangling_link {

template <class> int program() {
  std::vector<Tracked> nodes{Tracked(MEANT), Tracked(STRANGER)};
  const size_t link = 0;
  nodes.erase(nodes.begin() + link);
  return nodes[link].value;
}

}  // namespace ownbench::trials::dangling_link
