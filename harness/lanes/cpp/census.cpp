// Replaces `new` and `delete` with what the library's own do, a call of malloc and of free, and counts them.
#include "census.hpp"

#include <cstdlib>
#include <new>
#include <string>

#include "failure.hpp"

#ifdef __APPLE__
#include <malloc/malloc.h>
#define malloc_usable_size malloc_size
#else
#include <malloc.h>
#endif

Census census;

namespace {

// glibc keeps a size in front of each block, which shows in its smallest block holding 24 bytes and not 32.
size_t headerBytes() {
  void* probe = std::malloc(1);
  const size_t usable = malloc_usable_size(probe);
  std::free(probe);
  return usable == 3 * sizeof(size_t) ? sizeof(size_t) : 0;
}

const size_t HEADER_BYTES = headerBytes();

size_t blockBytes(void* block) { return HEADER_BYTES + malloc_usable_size(block); }

// glibc hands out a free block whole if the rest would be too small to keep. Whether there is such a block depends on
// what ran before, so while counting it is set aside, and the figures are the same in every run.
bool isOversized(void* block, size_t bytes) {
  constexpr size_t SMALLEST = 24, STEP = 16;
  const size_t usable = malloc_usable_size(block), needed = bytes < SMALLEST ? SMALLEST : bytes;
  return HEADER_BYTES > 0 && usable % STEP != 0 && usable >= needed + STEP;
}

}  // namespace

void Census::allocated(size_t bytes) {
  allocations++;
  liveBytes += bytes;
  if (liveBytes > peakBytes) peakBytes = liveBytes;
  if (liveBytes <= limitBytes) return;
  on = false;
  fail("out-of-memory", ("needs more than the heap limit of " + std::to_string(limitBytes) + " bytes").c_str());
}

void* operator new(size_t bytes) {
  void* block = std::malloc(bytes ? bytes : 1);
  if (!block) fail("out-of-memory", "malloc has no more");
  if (!census.on) return block;
  if (isOversized(block, bytes)) return operator new(bytes);
  census.allocated(blockBytes(block));
  return block;
}

void operator delete(void* block) noexcept {
  if (census.on && block) {
    census.frees++;
    census.liveBytes -= blockBytes(block);
  }
  std::free(block);
}

void operator delete(void* block, size_t) noexcept { operator delete(block); }
