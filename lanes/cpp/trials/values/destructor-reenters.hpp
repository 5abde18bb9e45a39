// Has a destructor free and make other values.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::destructor_reenters {

inline int seen;

struct Busy {
  std::vector<Tracked> other{Tracked(0)};
  ~Busy() {
    other.clear();
    seen = std::vector<Tracked>{Tracked(MEANT)}[0].value;
  }
};

template <class> int program() {
  std::vector<Busy>(1).clear();
  return seen;
}

}  // namespace ownbench::trials::destructor_reenters
