// Puts a file in a node, and leaves its scope.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::skipped_destructor {

inline int open;

template <class P> struct File : P::template Base<File<P>> {
  File() { open++; }
  ~File() { open--; }
};

template <class P> int program() {
  open = 0;
  {
    [[maybe_unused]] Scope<P> scope;
    auto owner = P::template make<File<P>>();
    P::release(owner);
  }
  if (open > 0) end("leak", "a destructor never ran");
  return MEANT;
}

}  // namespace ownbench::trials::skipped_destructor
