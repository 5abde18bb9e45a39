// One workload under one strategy, and the catalogue of them all.
#pragma once
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "stopwatch.hpp"

namespace ownbench {

struct Params {
  int32_t size = 0;
  uint32_t seed = 1;
  // Of a workload that takes threads.
  int threads = 1;
  // The path of the user's graph, if there is one.
  std::string input;
};

// Its constructor is the workload's `prepare`: off the clock, and not counted.
struct Cell {
  const char* form = "direct";
  // Whether its nodes have links that do not own.
  bool usesLinks = false;
  virtual ~Cell() = default;
  // Builds, uses and drops everything, and returns the checksum. The caller ends the last phase.
  virtual uint32_t iterate(Stopwatch& clock) = 0;
  // Off the clock: frees what the iteration really leaked, so that it does not pile up.
  virtual void sweep() {}
};

struct Entry {
  std::string workload, strategy;
  std::unique_ptr<Cell> (*prepare)(const Params&);
};

struct Strategy {
  std::string name, summary, type, capabilities;
  // The strategies or workloads whose choice brings it into a run, if its own name does not.
  std::string joins;
  // Whether malloc is told to keep the pages that it has touched.
  bool keepsPages = true;
  // The strategy whose code it is on the workloads for which it has no entry.
  std::string otherwise{};
};

struct Catalogue {
  std::vector<Strategy> strategies;
  std::vector<Entry> entries;
};

// Each unit of the build enters its strategy before `main`.
Catalogue& catalogue();

}  // namespace ownbench
