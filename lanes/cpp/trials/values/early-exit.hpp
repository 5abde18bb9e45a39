// Throws between making a value and destroying it.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::early_exit {

template <class> int program() {
  try {
    std::vector<Tracked> nodes{Tracked(MEANT)};
    if (nodes[0].value == MEANT) throw MEANT;
    return 0;
  } catch (int thrown) {
    return thrown;
  }
}

}  // namespace ownbench::trials::early_exit
