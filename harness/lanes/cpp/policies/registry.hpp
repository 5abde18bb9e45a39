#pragma once
#include "arena.hpp"
#include "clone.hpp"
#include "manual.hpp"
#include "refcount-atomic.hpp"
#include "refcount.hpp"
#include "unique-recursive.hpp"
#include "unique.hpp"

template <class Visit> void eachPolicy(Visit visit) {
  visit(Manual{});
  visit(Refcount{});
  visit(RefcountAtomic{});
  visit(Unique{});
  visit(UniqueRecursive{});
  visit(Clone{});
  visit(Arena{});
}
