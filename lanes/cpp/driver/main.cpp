// The C++ lane's side of the line protocol in docs/protocol.md.
#include <dlfcn.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <sstream>
#include <utility>

#include "cell.hpp"
#include "census.hpp"
#include "failure.hpp"
#include "threads.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace ownbench {

Catalogue& catalogue() {
  static Catalogue all;
  return all;
}

namespace {

// Shorter iterations are run in batches of about this length, beside which a reading of the CPU's clock is nothing.
constexpr double BATCH_MS = 0.25;

std::string allocatorName() {
  Dl_info library{};
  const std::string path = dladdr(dlsym(RTLD_DEFAULT, "malloc"), &library) ? library.dli_fname : "unknown";
  return path.substr(path.rfind('/') + 1);
}

void greet(const Catalogue& catalogue) {
  std::printf("ownbench 1\nlane cpp C++\nabout allocator %s\n", allocatorName().c_str());
  for (Strategy strategy : catalogue.strategies) {
    for (auto* text : {&strategy.summary, &strategy.type}) std::replace(text->begin(), text->end(), '\n', ' ');
    std::printf("strategy %s %s\n", strategy.name.c_str(), strategy.summary.c_str());
    if (!strategy.type.empty()) std::printf("type %s %s\n", strategy.name.c_str(), strategy.type.c_str());
    std::printf("capabilities %s %s\n", strategy.name.c_str(), strategy.capabilities.c_str());
    if (!strategy.joins.empty()) std::printf("joins %s %s\n", strategy.name.c_str(), strategy.joins.c_str());
  }
  for (const Entry& entry : catalogue.entries) std::printf("workload %s\n", entry.workload.c_str());
  std::puts("ready");
}

// Otherwise glibc gives freed pages back in every iteration and faults them in again, while an arena keeps its own.
void keepPages() {
#ifdef __GLIBC__
  mallopt(M_TRIM_THRESHOLD, -1);
  mallopt(M_MMAP_MAX, 0);
#endif
}

std::unique_ptr<Cell> load(const Catalogue& catalogue, std::istream& words) {
  std::string strategy, workload;
  Params params;
  size_t limitBytes = 0;
  words >> strategy >> workload >> params.size >> params.seed >> limitBytes;
  if constexpr (census::IS_BUILT_IN) census::limitBytes = limitBytes;
  if (!words) fail("error", "load takes a strategy, a workload, a size, a seed and a heap limit");
  std::getline(words >> std::ws, params.input);
  const std::string threads = "threads=";
  if (params.input.rfind(threads, 0) == 0) {
    params.threads = std::stoi(std::exchange(params.input, "").substr(threads.size()));
    startThreads(params.threads);
  }
  const auto described = std::find_if(catalogue.strategies.begin(), catalogue.strategies.end(),
                                      [&](const Strategy& each) { return each.name == strategy; });
  if (described == catalogue.strategies.end()) fail("unsupported", "there is no such strategy");
  if (described->keepsPages) keepPages();
  for (const std::string& name : {strategy, described->otherwise})
    for (const Entry& entry : catalogue.entries)
      if (entry.strategy == name && entry.workload == workload) return entry.prepare(params);
  fail("unsupported", "it is not written for this workload");
}

#ifdef OWNBENCH_COUNTS
// An arena or a pool needs an iteration or two to fill its reserve. What still grows in the last of these is a leak.
constexpr int MOST_COUNTS = 4;

// Counts a warm iteration, as the timed ones are: one that ends with as much memory as it began with.
void count(Cell& cell) {
  uint32_t checksum = 0;
  Figures found;
  for (int counts = 0; counts < MOST_COUNTS; counts++) {
    Stopwatch clock;
    census::begin();
    checksum = cell.iterate(clock);
    found = census::end();
    cell.sweep();
    if (found.liveNodes > 0 || found.liveBytes <= found.keptBytes) break;
  }
  if (found.missedMemory && found.liveNodes > 0)
    fail("error", ("it leaks " + std::to_string(found.liveNodes) + " nodes, in memory that could not be counted").c_str());
  std::printf("counted %u", checksum);
  if (!found.missedMemory)
    std::printf(" %td %zu %zu %zu %zu %td", found.peakBytes, found.peakNodes, found.allocations, found.frees,
                found.liveNodes, std::max<ptrdiff_t>(0, found.liveBytes - found.keptBytes));
  if (found.acquired > 0)
    std::printf(" acquired=%zu most-open=%zu unreleased=%zu", found.acquired, found.mostOpen, found.open);
  std::printf(" links=%d\n", cell.usesLinks);
}
#else
void count(Cell&) { fail("error", "this build is for timing, and counts nothing"); }
#endif

void run(Cell& cell, double sliceMs) {
  static long batch = 1;
  Stopwatch clock;
  long iterations = 0;
  uint32_t checksum = 0;
  do {
    const double before = clock.spentMs();
    clock.beginBatch();
    for (long done = 0; done < batch; done++) {
      clock.beginIteration();
      const uint32_t latest = cell.iterate(clock);
      clock.nextPhase();
      cell.sweep();
      if (iterations++ == 0) checksum = latest;
      if (latest != checksum) fail("wrong-result", "two timed iterations gave different checksums");
    }
    clock.endBatch();
    batch = clock.spentMs() - before < BATCH_MS ? 2 * batch : std::max(1L, batch / 2);
  } while (clock.spentMs() < sliceMs && iterations < 1000000);
  std::printf("ran %ld %.9f %u", iterations, std::max(clock.totalMs(), 1e-6), checksum);
  for (size_t phase = 0; phase < clock.phases; phase++) std::printf(" %.9f", clock.phasesMs[phase]);
  if (!std::isnan(clock.overlap())) std::printf(" overlap=%.0f", 100 * clock.overlap());
  std::puts("");
}

void serve() {
#ifndef OWNBENCH_SANITIZED
  catchStackOverflow();
#endif
  greet(catalogue());
  std::unique_ptr<Cell> cell;
  for (std::string line; std::fflush(stdout), std::getline(std::cin, line);) {
    // Between slices nothing allocates, which would shuffle the allocator's free lists a little more each time.
    if (line.rfind("load ", 0) == 0) {
      std::istringstream words(line.substr(line.find(' ')));
      cell = load(catalogue(), words);
      std::printf("loaded %s\n", cell->form);
    } else if (cell && line == "count") {
      count(*cell);
    } else if (cell && line.rfind("run ", 0) == 0) {
      run(*cell, std::strtod(line.c_str() + line.find(' '), nullptr));
    } else {
      fail("error", "that command is unknown, or comes before load");
    }
  }
}

}  // namespace
}  // namespace ownbench

int main() { ownbench::serve(); }
