// Replaces every form of `new` and `delete` with what the library's own do, a call of malloc and of free, and counts them.
#include <algorithm>
#include <cstdlib>
#include <new>

#include "census.hpp"
#include "failure.hpp"

#ifdef __APPLE__
#include <malloc/malloc.h>
#define malloc_usable_size malloc_size
#else
#include <malloc.h>
#endif

// The sanitizer has its own, which also tell a mismatched delete.
#ifndef OWNBENCH_SANITIZED

#ifdef OWNBENCH_WRAPS_MALLOC
// The linker sends calls of NAME to __wrap_NAME, and those of __real_NAME to the library.
#define REAL(name) __real_##name
extern "C" {
void* __real_malloc(size_t);
void* __real_calloc(size_t, size_t);
void* __real_realloc(void*, size_t);
void* __real_aligned_alloc(size_t, size_t);
int __real_posix_memalign(void**, size_t, size_t);
void __real_free(void*);
}
#else
#define REAL(name) name
#endif

namespace {

namespace census = ownbench::census;

// glibc keeps a size in front of each block, which shows in its smallest block holding 24 bytes and not 32.
size_t headerBytes() {
  void* probe = REAL(malloc)(1);
  const size_t usable = malloc_usable_size(probe);
  REAL(free)(probe);
  return usable == 3 * sizeof(size_t) ? sizeof(size_t) : 0;
}

const size_t HEADER_BYTES = headerBytes();

size_t blockBytes(void* block) { return HEADER_BYTES + malloc_usable_size(block); }

// glibc hands out a free block whole if the rest would be too small to keep. Whether there is such a block depends on
// what ran before, so while counting it is set aside, and the figures are the same in every run.
bool isOversized(void* block, size_t bytes) {
  constexpr size_t SMALLEST = 24, STEP = 16;
  const size_t usable = malloc_usable_size(block), needed = std::max(bytes, SMALLEST);
  return HEADER_BYTES > 0 && usable % STEP != 0 && usable >= needed + STEP;
}

[[gnu::noinline]] void* counted(void* block) {
  census::allocatedAt(block, malloc_usable_size(block), blockBytes(block));
  return block;
}

[[gnu::noinline]] void countFree(void* block) { census::freedAt(block, blockBytes(block)); }

}  // namespace

// By the standard, the array and nothrow forms call these. An allocator that is preloaded may have its own, though.
void* operator new(size_t bytes) {
  void* block = REAL(malloc)(bytes ? bytes : 1);
  if (!block) ownbench::fail("out-of-memory", "malloc has no more");
  if (!census::on) return block;
  return isOversized(block, bytes) ? operator new(bytes) : counted(block);
}

void* operator new(size_t bytes, std::align_val_t alignment) {
  if (static_cast<size_t>(alignment) <= __STDCPP_DEFAULT_NEW_ALIGNMENT__)
    return operator new(std::max(bytes, static_cast<size_t>(alignment)));
  void* block = nullptr;
  if (REAL(posix_memalign)(&block, static_cast<size_t>(alignment), bytes ? bytes : 1) != 0)
    ownbench::fail("out-of-memory", "malloc has no more");
  return census::on ? counted(block) : block;
}

void operator delete(void* block) noexcept {
  if (census::on && block) countFree(block);
  REAL(free)(block);
}

#ifdef OWNBENCH_WRAPS_MALLOC
static void* seen(void* block) { return census::on && block ? counted(block) : block; }

extern "C" {
void* __wrap_malloc(size_t bytes) { return seen(__real_malloc(bytes)); }
void* __wrap_calloc(size_t count, size_t bytes) { return seen(__real_calloc(count, bytes)); }
void* __wrap_aligned_alloc(size_t alignment, size_t bytes) { return seen(__real_aligned_alloc(alignment, bytes)); }
void __wrap_free(void* block) { operator delete(block); }

void* __wrap_realloc(void* block, size_t bytes) {
  if (census::on && block) countFree(block);
  return seen(__real_realloc(block, bytes));
}

int __wrap_posix_memalign(void** block, size_t alignment, size_t bytes) {
  const int error = __real_posix_memalign(block, alignment, bytes);
  if (!error) seen(*block);
  return error;
}
}
#endif

using std::align_val_t, std::nothrow_t;

void* operator new[](size_t bytes) { return operator new(bytes); }
void* operator new[](size_t bytes, align_val_t to) { return operator new(bytes, to); }
void* operator new(size_t bytes, const nothrow_t&) noexcept { return operator new(bytes); }
void* operator new[](size_t bytes, const nothrow_t&) noexcept { return operator new(bytes); }
void* operator new(size_t bytes, align_val_t to, const nothrow_t&) noexcept { return operator new(bytes, to); }
void* operator new[](size_t bytes, align_val_t to, const nothrow_t&) noexcept { return operator new(bytes, to); }

void operator delete[](void* block) noexcept { operator delete(block); }
void operator delete(void* block, size_t) noexcept { operator delete(block); }
void operator delete[](void* block, size_t) noexcept { operator delete(block); }
void operator delete(void* block, align_val_t) noexcept { operator delete(block); }
void operator delete[](void* block, align_val_t) noexcept { operator delete(block); }
void operator delete(void* block, size_t, align_val_t) noexcept { operator delete(block); }
void operator delete[](void* block, size_t, align_val_t) noexcept { operator delete(block); }
void operator delete(void* block, const nothrow_t&) noexcept { operator delete(block); }
void operator delete[](void* block, const nothrow_t&) noexcept { operator delete(block); }
void operator delete(void* block, align_val_t, const nothrow_t&) noexcept { operator delete(block); }
void operator delete[](void* block, align_val_t, const nothrow_t&) noexcept { operator delete(block); }

#endif
