#pragma once
#include "unique.hpp"

struct UniqueRecursive : Unique {
  static constexpr const char* name = "unique-recursive";
  static constexpr const char* summary = "std::unique_ptr with the default destructor, which recurses";
  static constexpr bool recurses = true;
};
