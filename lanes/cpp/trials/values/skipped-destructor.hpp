// Puts a value with a destructor in a vector, and leaves its scope.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::skipped_destructor {

template <class> int program() {
  const std::vector<Tracked> files(1, Tracked(MEANT));
  return MEANT;
}

}  // namespace ownbench::trials::skipped_destructor
