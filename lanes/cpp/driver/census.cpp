#include "census.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <mutex>
#include <string>

#include "failure.hpp"

namespace ownbench {

namespace {

// A user's policy may have memory from anywhere, so each of its nodes must be found in a block that was counted.
#if defined(OWNBENCH_FOREIGN) && !defined(OWNBENCH_SANITIZED)
constexpr bool SEEKS_NODES = true;
#else
constexpr bool SEEKS_NODES = false;
#endif

Figures figures;
std::mutex mutex;
// Set while this thread is in the census, whose own blocks are not counted.
thread_local bool isInside = false;

// The end of each counted block, by its start.
std::map<uintptr_t, uintptr_t>& blocks() {
  static auto* all = new std::map<uintptr_t, uintptr_t>;
  return *all;
}

template <class Entry> void enter(Entry entry) {
  if (isInside) return;
  const std::lock_guard<std::mutex> lock(mutex);
  isInside = true;
  entry();
  isInside = false;
}

}  // namespace

namespace census {

void begin() {
  enter([] {
    const ptrdiff_t kept = std::max<ptrdiff_t>(0, figures.liveBytes);
    figures = {};
    figures.keptBytes = figures.liveBytes = figures.peakBytes = kept;
  });
  on = true;
}

Figures end() {
  on = false;
  Figures found;
  enter([&] { found = figures; });
  return found;
}

void allocated(size_t bytes, size_t count) {
  enter([&] {
    figures.allocations += count;
    figures.liveBytes += static_cast<ptrdiff_t>(bytes);
    figures.peakBytes = std::max(figures.peakBytes, figures.liveBytes);
    if (static_cast<size_t>(figures.peakBytes) > limitBytes)
      fail("out-of-memory", ("needs more than the heap limit of " + std::to_string(limitBytes) + " bytes").c_str());
  });
}

void freed(size_t bytes, size_t count) {
  enter([&] {
    figures.frees += count;
    figures.liveBytes -= static_cast<ptrdiff_t>(bytes);
  });
}

void allocatedAt(const void* block, size_t usableBytes, size_t bytes) {
  allocated(bytes);
  const auto start = reinterpret_cast<uintptr_t>(block);
  if (SEEKS_NODES) enter([&] { blocks()[start] = start + usableBytes; });
}

void freedAt(const void* block, size_t bytes) {
  // The C library may have allocated it, unseen.
  bool wasCounted = !SEEKS_NODES;
  if (SEEKS_NODES) enter([&] { wasCounted = blocks().erase(reinterpret_cast<uintptr_t>(block)) > 0; });
  if (wasCounted) freed(bytes);
}

void witness(const void* address) {
  if (!SEEKS_NODES) return;
  enter([at = reinterpret_cast<uintptr_t>(address)] {
    auto after = blocks().upper_bound(at);
    figures.missedMemory |= after == blocks().begin() || (--after)->second <= at;
  });
}

void born(const void* node) {
  enter([] { figures.peakNodes = std::max(figures.peakNodes, ++figures.liveNodes); });
  witness(node);
}

void died(size_t nodes) {
  enter([&] {
    if (figures.liveNodes < nodes) fail("error", "more nodes were destroyed than were made");
    figures.liveNodes -= nodes;
  });
}

void opened() {
  enter([] {
    figures.acquired++;
    figures.mostOpen = std::max(figures.mostOpen, ++figures.open);
  });
}

void closed() {
  enter([] { figures.open--; });
}

}  // namespace census
}  // namespace ownbench
