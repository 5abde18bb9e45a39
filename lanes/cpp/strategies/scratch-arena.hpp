#pragma once
#include "arena.hpp"
#include "unique.hpp"

namespace ownbench {

struct ScratchArena : Unique {
  static constexpr const char* summary =
      "A std::pmr::monotonic_buffer_resource for each request or other inner scope, and std::unique_ptr for what lasts";
  static constexpr const char* typeName = "a scratch monotonic_buffer_resource, and std::unique_ptr";
  static constexpr const char* joins = "server binary-trees *";

  using Scratch = Arena;
};

}  // namespace ownbench
