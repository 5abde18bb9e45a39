#pragma once
#include <algorithm>

#include "../driver/threads.hpp"
#include "common.hpp"
#include "queue.hpp"

namespace ownbench::hand_off {

constexpr uint32_t WORDS = 12, BATCH = 1024;
constexpr int FEWEST_BATCHES = 8;

template <class P> struct Message : Node<P, Message<P>> {
  uint32_t words[WORDS];
  explicit Message(uint32_t value) {
    for (uint32_t index = 0; index < WORDS; index++) words[index] = value + index;
  }
  uint32_t read() const { return mix(words[0], words[WORDS - 1]); }
};

// No two batches share a cache line.
template <class P> class alignas(64) Batch {
 public:
  Batch() { messages.reserve(BATCH); }

  void add(uint32_t value) {
    if constexpr (!P::freesEachNode) {
      messages.push_back(::new (arena.allocate(sizeof(Message<P>), alignof(Message<P>))) Message<P>(value));
    } else if constexpr (P::sharing == Sharing::alias) {
      auto message = P::template make<Message<P>>(value);
      messages.push_back(message);
      P::release(message);
    } else {
      messages.push_back(P::template make<Message<P>>(value));
    }
  }

  uint32_t readAndFree() {
    uint32_t sum = 0;
    for (auto& message : messages) {
      sum += message->read();
      if constexpr (P::freesEachNode) P::release(message);
    }
    if constexpr (!P::freesEachNode) {
      arena.release();
      if (census::on) census::died(messages.size());
    }
    messages.clear();
    return sum;
  }

 private:
  // A policy that frees each node has no use for it.
  std::conditional_t<P::freesEachNode, size_t, typename P::BatchArena> arena{BATCH * sizeof(Message<P>)};
  std::vector<std::conditional_t<P::freesEachNode, Own<P, Message<P>>, Message<P>*>> messages;
};

template <class P> struct HandOff : Cell {
  const Params params;
  const uint32_t size = params.size, batches = (size + BATCH - 1) / BATCH;

  explicit HandOff(const Params& params) : params(params) {
    form = !P::freesEachNode ? "one for each batch" : P::sharing == Sharing::alias ? "shared" : "moved";
  }

  uint32_t iterate(Stopwatch& clock) override {
    const uint32_t inFlight = std::min<uint32_t>(batches, std::max(FEWEST_BATCHES, 2 * params.threads));
    std::vector<Batch<P>> all(inFlight);
    Queue<Batch<P>*> full(inFlight), empty(inFlight);
    const auto send = [&](Batch<P>* batch, uint32_t number) {
      for (uint32_t message = number * BATCH, end = std::min(size, message + BATCH); message < end; message++)
        batch->add(mix(message, params.seed));
      full.push(batch);
    };
    for (uint32_t number = 0; number < inFlight; number++) send(&all[number], number);
    clock.nextPhase();

    const auto receive = [&] {
      Batch<P>* batch = full.pop();
      const uint32_t sum = batch->readAndFree();
      empty.push(batch);
      return sum;
    };
    const uint32_t readers = params.threads / 2, builders = params.threads - readers;
    return together(clock, [&](uint32_t thread) {
      uint32_t sum = 0;
      if (readers == 0) {
        for (uint32_t number = inFlight; number < inFlight + batches; number++) {
          sum += receive();
          if (number < batches) send(empty.pop(), number);
        }
      } else if (thread < builders) {
        for (uint32_t number = inFlight + thread; number < batches; number += builders) send(empty.pop(), number);
      } else {
        for (uint32_t taken = thread - builders; taken < batches; taken += readers) sum += receive();
      }
      return sum;
    });
  }
};

template <class P> std::unique_ptr<Cell> prepare(const Params& params) {
  if constexpr (!P::fitForThreads) fail("unsupported", P::unfitBecause);
  else if constexpr (P::freesEachNode) return cellOf<P, HandOff<P>>(params);
  else if constexpr (std::is_void_v<typename P::BatchArena>) fail("unsupported", "it has no BatchArena");
  else return P::start(), std::make_unique<HandOff<P>>(params);
}

}  // namespace ownbench::hand_off
