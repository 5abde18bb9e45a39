// What every workload is written with. Each mirrors the TypeScript file of its name, phase for phase.
#pragma once
#include "../cell.hpp"
#include "../census.hpp"
#include "../policies/registry.hpp"
#include "arithmetic.hpp"
#include "drop.hpp"

// Runs the iterations of `Work` in a scope of its policy.
template <class P, class Work> struct Scoped final : Work {
  using Work::Work;
  uint32_t iterate(Stopwatch& clock) override {
    [[maybe_unused]] typename P::Scope scope;
    return Work::iterate(clock);
  }
};

template <class P, class Work, class... Args> std::unique_ptr<Cell> cellOf(Args&&... args) {
  P::start();
  return std::make_unique<Scoped<P, Work>>(std::forward<Args>(args)...);
}

// Enters a workload under every policy.
template <template <class> class Work> void enter(Catalogue& catalogue, const char* workload) {
  eachPolicy([&](auto policy) {
    using P = decltype(policy);
    catalogue.entries.push_back({workload, P::name, cellOf<P, Work<P>, const Params&>});
  });
}
