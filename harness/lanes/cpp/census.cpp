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

size_t blockBytes(void* block) {
  static const size_t header = headerBytes();
  return header + malloc_usable_size(block);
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
  if (census.on) census.allocated(blockBytes(block));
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
