// The accounts of the counted pass. The build that is timed lacks OWNBENCH_COUNTS and census.cpp, so it cannot link
// unless all of this has compiled to nothing. Any thread may call the functions.
#pragma once
#include <atomic>
#include <cstddef>

namespace ownbench {

struct Figures {
  size_t allocations = 0, frees = 0;
  // What earlier iterations have kept, such as an arena's buffer. It is part of the next two.
  ptrdiff_t keptBytes = 0;
  // It falls below zero if a block from before the count is freed.
  ptrdiff_t liveBytes = 0, peakBytes = 0;
  size_t liveNodes = 0, peakNodes = 0;
  size_t acquired = 0, open = 0, mostOpen = 0;
  // Whether the policy has used memory that came neither from operator new nor from malloc during the count.
  bool missedMemory = false;
};

namespace census {

#ifdef OWNBENCH_COUNTS
constexpr bool IS_BUILT_IN = true;
inline std::atomic<bool> on{false};
#else
constexpr bool IS_BUILT_IN = false, on = false;
#endif
inline size_t limitBytes = 0;

void begin();
Figures end();

// Ends the program with `out-of-memory` past the limit.
void allocated(size_t bytes, size_t blocks = 1);
void freed(size_t bytes, size_t blocks = 1);
// The same for a block of the allocator's.
void allocatedAt(const void* block, size_t usableBytes, size_t bytes);
void freedAt(const void* block, size_t bytes);
// Notes memory that lies in no such block.
void witness(const void* address);
void born(const void* node);
void died(size_t nodes = 1);
void opened();
void closed();

}  // namespace census
}  // namespace ownbench
