#pragma once
#include <array>
#include <optional>

#include "common.hpp"

namespace ownbench::server {

constexpr int32_t HEADERS = 6, KEYS = 512, CACHED = 256, BODY_WORDS = 12;

using Words = std::array<int32_t, BODY_WORDS>;

inline Words render(int32_t key) {
  Words words;
  for (int32_t word = 0; word < BODY_WORDS; word++) words[word] = key + word;
  return words;
}

// The order in which the cached keys were last used: a circular list in two arrays, with KEYS as its head.
struct Recency {
  int32_t size = 0;
  std::array<int32_t, KEYS + 1> newer, older;

  Recency() { newer.fill(KEYS), older.fill(KEYS); }
  int32_t oldest() const { return newer[KEYS]; }

  void add(int32_t key) {
    older[key] = older[KEYS];
    newer[key] = KEYS;
    newer[older[KEYS]] = key;
    older[KEYS] = key;
    size++;
  }

  void remove(int32_t key) {
    newer[older[key]] = newer[key];
    older[newer[key]] = older[key];
    size--;
  }
};

template <class P> struct Server : Cell {
  // For what a request makes for itself.
  using S = ScratchOf<P>;

  struct Connection : Node<S, Connection> {
    Descriptor socket;
    int32_t peer;
    Connection(int32_t socket, int32_t peer) : socket(socket), peer(peer) {}
  };
  struct Header : Node<S, Header> {
    Own<S, Header> next = nullptr;
    int32_t field;
    explicit Header(int32_t field) : field(field) {}
    template <class Visit> void eachChild(Visit visit) { visit(next); }
  };
  struct Body : Node<P, Body> {
    Words words;
    explicit Body(const Words* words) : words(*words) {}
    template <class Visit> void eachChild(Visit) {}
  };
  struct Record : Node<P, Record> {
    Own<P, Body> content = nullptr;
    int32_t stamp;
    explicit Record(int32_t stamp) : stamp(stamp) {}
    template <class Visit> void eachChild(Visit visit) { visit(content); }
  };
  struct Cache : Node<P, Cache> {
    Own<P, Record> records[KEYS] = {};
    template <class Visit> void eachChild(Visit visit) {
      for (auto& record : records) visit(record);
    }
  };

  const Params params;
  uint32_t checksum = 0;
  explicit Server(const Params& params) : params(params) {}

  static Own<P, Record> recordOf(int32_t stamp, const Words& words) {
    auto record = P::template make<Record>(stamp);
    record->content = P::template make<Body>(&words);
    return record;
  }

  // Returns the record that it had to make, if the cache had none.
  Own<P, Record> answer(const Cache& cache, int32_t request, int32_t key) {
    auto connection = Scope<S>::template makeResource<Connection>(request, key);
    Own<S, Header> headers = nullptr;
    for (int32_t index = 0; index < HEADERS; index++) {
      auto header = S::template make<Header>(request + index);
      moveTo(header->next, headers);
      moveTo(headers, header);
    }
    escape(&*connection), escape(&*headers);
    for (auto* at = &headers; *at; at = &(*at)->next) checksum = fold(checksum, (*at)->field);
    Own<P, Record> made = nullptr;
    if (!cache.records[key]) made = recordOf(request, render(key));
    const Record& record = made ? *made : *cache.records[key];
    checksum = fold(checksum, record.stamp + record.content->words.back());
    dropShallow<S>(take(headers));
    S::release(connection);
    return made;
  }

  Own<P, Record> answerInScope(const Cache& cache, int32_t request, int32_t key) {
    std::optional<Scope<S>> scope(std::in_place);
    auto made = answer(cache, request, key);
    if (P::freesEachNode || !made) return made;
    // An arena for everything must copy the result out before the scope ends.
    const int32_t stamp = made->stamp;
    const Words words = made->content->words;
    P::release(made);
    scope.reset();
    return recordOf(stamp, words);
  }

  uint32_t iterate(Stopwatch& clock) override {
    auto cache = P::template make<Cache>();
    Recency recency;
    Random random{params.seed};
    checksum = 0;
    for (int32_t request = 0; request < params.size; request++) {
      const int32_t key = random.below(1 + random.below(KEYS));
      if (auto record = answerInScope(*cache, request, key)) cache->records[key] = take(record);
      else recency.remove(key);
      recency.add(key);
      if (recency.size <= CACHED) continue;
      dropShallow<P>(take(cache->records[recency.oldest()]));
      recency.remove(recency.oldest());
    }
    clock.nextPhase();
    dropShallow<P>(take(cache));
    return checksum;
  }
};

}  // namespace ownbench::server
