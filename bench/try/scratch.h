// The arena of the rewrites: a buffer for each thread, which a call uses from its start.
#pragma once
#include <stdlib.h>

enum { SCRATCH_BYTES = 1 << 26 };

static __thread char *scratchStart, *scratchTop;

static inline void scratchReset(void) {
  if (!scratchStart) scratchStart = (char*)malloc(SCRATCH_BYTES);
  scratchTop = scratchStart;
}

static inline void* scratchTake(size_t bytes) {
  void* block = scratchTop;
  scratchTop += (bytes + 15) & ~(size_t)15;
  if (scratchTop > scratchStart + SCRATCH_BYTES) abort();
  return block;
}
