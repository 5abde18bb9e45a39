// Deletes an element that it only borrowed.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::dropped_borrow {

template <class> int program() {
  std::vector<Tracked> nodes{Tracked(MEANT)};
  delete nodes.data();
  return nodes[0].value;
}

}  // namespace ownbench::trials::dropped_borrow
