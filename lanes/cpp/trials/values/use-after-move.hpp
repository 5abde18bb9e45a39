// Moves a value into an owner, and then into a second one.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::use_after_move {

template <class> int program() {
  std::vector<Tracked> nodes{Tracked(MEANT)};
  const auto one = std::move(nodes);
  const auto other = std::move(nodes);  // NOLINT(bugprone-use-after-move)
  return other[0].value;
}

}  // namespace ownbench::trials::use_after_move
