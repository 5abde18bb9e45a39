// Keeps a pointer past the scope of its value.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::escaped_scope {

template <class> int program() {
  const Tracked* kept = nullptr;
  {
    const Tracked node(MEANT);
    kept = &node;
  }
  return kept->value;
}

}  // namespace ownbench::trials::escaped_scope
