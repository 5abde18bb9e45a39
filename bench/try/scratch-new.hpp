// With -DARENA, operator new takes from the arena for as long as a Scratch lives. These libraries have no other hook.
#pragma once
#ifdef ARENA
#include <new>

#include "scratch.h"

static __thread bool isInScratch;

struct Scratch {
  Scratch() { scratchReset(), isInScratch = true; }
  ~Scratch() { isInScratch = false; }
};

void* operator new(size_t bytes) { return isInScratch ? scratchTake(bytes) : malloc(bytes); }
void operator delete(void* block) noexcept {
  if (block < scratchStart || block >= scratchStart + SCRATCH_BYTES) free(block);
}
void operator delete(void* block, size_t) noexcept { operator delete(block); }
#else
struct Scratch {
  Scratch() {}
};
#endif
