// Looks an index up in another vector.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::wrong_container {

template <class> int program() {
  const std::vector<Tracked> own{Tracked(MEANT)}, other{Tracked(STRANGER)};
  return other[own.size() - 1].value;
}

}  // namespace ownbench::trials::wrong_container
