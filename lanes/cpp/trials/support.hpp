// What every trial is built on: the mistakes, and the rules of the contract. ownbench compiles it once for each policy,
// under the address sanitizer, with the programs that the compiler accepts. A run prints the outcome and its evidence.
#pragma once
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <initializer_list>

#include "../workloads/drop.hpp"

extern "C" size_t __sanitizer_get_current_allocated_bytes();

namespace ownbench::trials {

using Chosen = OWNBENCH_TYPE;

// The value of the node that each program cares about, that of other nodes, and what a destructor leaves behind.
constexpr int MEANT = 7, STRANGER = 99, DESTROYED = -1;
// What a program returns if it was told that a node is gone.
constexpr int EXPIRED = -2;
constexpr int CHAIN = 180000, REUSES = 100000;

[[noreturn]] inline void end(const char* outcome, const char* evidence) {
  std::printf("%s %s\n", outcome, evidence);
  std::fflush(stdout);
  std::_Exit(0);
}

// The part of a node that shows a misuse even in a pool, inside which the sanitizer cannot see.
struct Tracked {
  static inline long live = 0;
  volatile int value;

  explicit Tracked(int value) : value(value) { live++; }
  Tracked(const Tracked& other) : Tracked(other.value) {}
  Tracked& operator=(const Tracked&) = default;
  ~Tracked() {
    if (value == DESTROYED) end("corrupt", "a node was destroyed twice");
    value = DESTROYED;
    live--;
  }
};

template <class P> struct Item : P::template Base<Item<P>>, Tracked {
  Own<P, Item> next = nullptr;
  explicit Item(int value) : Tracked(value) {}
  template <class Visit> void eachChild(Visit visit) { visit(next); }
};

template <class P> using Owner = Own<P, Item<P>>;
template <class P> Owner<P> make(int value = MEANT) { return P::template make<Item<P>>(value); }

// Gives up a node and what it owns. A smart pointer is empty afterwards, whereas a raw one keeps its address.
template <class P, class T> void drop(T& owner) {
  if constexpr (std::is_trivially_copyable_v<T>) dropShallow<P>(owner);
  else dropShallow<P>(take(owner));
}

template <class P> Owner<P> chain() {
  Owner<P> head = nullptr;
  for (int length = 0; length < CHAIN; length++) {
    auto item = make<P>();
    item->next = take(head);
    head = take(item);
  }
  return head;
}

// Time passes: new nodes take over any freed memory.
template <class P, class Action> int laterOn(Action action) {
  [[maybe_unused]] Scope<P> scope;
  Owner<P> strangers[] = {make<P>(STRANGER), make<P>(STRANGER)};
  const int value = action();
  for (auto& stranger : strangers) drop<P>(stranger);
  return value;
}

struct Program {
  const char* name;
  int (*run)();
};

inline int inScope(const Program& program) {
  [[maybe_unused]] Scope<Chosen> scope;
  return program.run();
}

inline void observe(const Program& program) {
  char evidence[100];
  Chosen::start();
  const int value = inScope(program);
  if (value != MEANT && value != EXPIRED) {
    std::snprintf(evidence, sizeof evidence, "read %d in place of %d", value, MEANT);
    end("corrupt", evidence);
  }
  if (Chosen::freesEachNode && Tracked::live > 0) {
    std::snprintf(evidence, sizeof evidence, "%ld of its nodes were never destroyed", Tracked::live);
    end("leak", evidence);
  }
  // A pool keeps its memory for the next run. That is a leak only if each further run adds to it.
  size_t gained = 1;
  for (int run = 0; run < 3 && gained > 0; run++) {
    const size_t before = __sanitizer_get_current_allocated_bytes();
    inScope(program);
    const size_t after = __sanitizer_get_current_allocated_bytes();
    gained = after > before ? after - before : 0;
  }
  std::snprintf(evidence, sizeof evidence, "%zu bytes were never freed", gained);
  if (gained > 0) end("leak", evidence);
  end("safe", value == MEANT ? "read 7 as meant" : "the link had expired, so nothing was read");
}

// Runs the program of this name.
inline int observe(const char* name, std::initializer_list<Program> programs) {
  for (const Program& program : programs)
    if (std::strcmp(program.name, name) == 0) observe(program);
  return 2;
}

}  // namespace ownbench::trials
