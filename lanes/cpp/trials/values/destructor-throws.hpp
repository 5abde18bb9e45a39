// Has a destructor throw, and catches that around its scope.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::destructor_throws {

inline void close() { throw MEANT; }

struct Failing {
  ~Failing() { close(); }
};

template <class> int program() {
  try {
    const std::vector<Failing> nodes(1);
  } catch (int thrown) {
    return thrown;
  }
  return 0;
}

}  // namespace ownbench::trials::destructor_throws
