// The default workloads on plain values. No node has a block of its own, and a link is an index.
#include <deque>
#include <numeric>
#include <variant>

#include "graph.hpp"
#include "queue-churn.hpp"
#include "scene.hpp"
#include "server.hpp"
#include "shared-tails.hpp"

namespace ownbench {
namespace {

// Tells the census of nodes that lie in a container, for as long as it lives.
class InlineNodes {
 public:
  explicit InlineNodes(size_t nodes) : nodes(nodes) {
    for (size_t node = 0; census::on && node < nodes; node++) census::born(nullptr);
  }
  InlineNodes(const InlineNodes&) = delete;
  ~InlineNodes() {
    if (census::on) census::died(nodes);
  }

 private:
  size_t nodes;
};

struct Values : Cell {
  const Params params;
  Values(Params given, const char* called, bool hasIndexes = false) : params(std::move(given)) {
    form = called;
    usesLinks = hasIndexes;
  }
};

struct Teardown : Values {
  explicit Teardown(const Params& params) : Values(params, "a std::vector") {}

  uint32_t iterate(Stopwatch& clock) override {
    std::vector<int32_t> list;
    // No design is told how long the list will be.
    // NOLINTNEXTLINE(performance-inefficient-vector-operation)
    for (int32_t value = 0, size = params.size; value < size; value++) list.push_back(int32_t{value});
    const InlineNodes nodes(list.size());
    escape(list.data());
    clock.nextPhase();
    const uint32_t sum = std::accumulate(list.begin(), list.end(), uint32_t{0});
    clock.nextPhase();
    return sum;
  }
};

struct SortedInsert : Values {
  explicit SortedInsert(const Params& params) : Values(params, "a sorted std::vector, with a binary search") {}

  uint32_t iterate(Stopwatch& clock) override {
    Random random{params.seed};
    std::vector<int32_t> list;
    for (int32_t i = 0; i < params.size; i++) {
      const int32_t value = random.next();
      list.insert(std::lower_bound(list.begin(), list.end(), value), value);
    }
    const InlineNodes nodes(list.size());
    clock.nextPhase();
    const uint32_t checksum = std::accumulate(list.begin(), list.end(), uint32_t{0}, fold);
    clock.nextPhase();
    return checksum;
  }
};

// The vertices lie in one vector, and their edges in another.
struct CyclicGraph : Values {
  struct Vertex {
    int32_t id, value;
    uint32_t firstEdge, endOfEdges;
  };

  const Graph graph{params};
  // The workload's own arrays, which are charged to nobody.
  std::vector<const Vertex*> stack;
  std::vector<uint8_t> visited = std::vector<uint8_t>(graph.rows.size());

  explicit CyclicGraph(const Params& params) : Values(params, "indexes into a std::vector", true) {
    stack.reserve(graph.rows.size());
  }

  uint32_t iterate(Stopwatch& clock) override {
    std::vector<Vertex> vertices;
    std::vector<int32_t> edges;
    vertices.reserve(graph.rows.size());
    for (const Graph::Row& row : graph.rows) {
      const auto first = static_cast<uint32_t>(edges.size());
      edges.insert(edges.end(), row.targets.begin(), row.targets.end());
      vertices.push_back({static_cast<int32_t>(vertices.size()), 0, first, static_cast<uint32_t>(edges.size())});
      if (row.padding > 0) edges.resize(edges.size() + row.padding);
    }
    const InlineNodes nodes(vertices.size());
    clock.nextPhase();
    std::fill(visited.begin(), visited.end(), 0);
    const auto discover = [&](const Vertex& vertex) {
      if (!visited[vertex.id]) stack.push_back(&vertex);
      visited[vertex.id] = 1;
      return vertex.id;
    };
    uint32_t sum = 0;
    for (const Vertex& start : vertices) {
      discover(start);
      while (!stack.empty()) {
        const Vertex vertex = *stack.back();
        stack.pop_back();
        sum += mix(~vertex.id, vertex.value);
        for (uint32_t edge = vertex.firstEdge; edge < vertex.endOfEdges; edge++)
          sum += mix(vertex.id, discover(vertices[edges[edge]]));
      }
    }
    clock.nextPhase();
    return sum;
  }
};

struct QueueChurn : Values {
  template <size_t WORDS> using Words = std::array<int32_t, WORDS>;
  using Record = std::variant<Words<1>, Words<2>, Words<6>, Words<14>>;

  explicit QueueChurn(const Params& params) : Values(params, "a std::deque of variants") {}

  static void fill(Record& record, int32_t value, int32_t chooser) {
    switch (chooser % 4) {
      case 0: return record.emplace<0>().fill(value);
      case 1: return record.emplace<1>().fill(value);
      case 2: return record.emplace<2>().fill(value);
      default: return record.emplace<3>().fill(value);
    }
  }

  uint32_t iterate(Stopwatch& clock) override {
    using queue_churn::LIVE;
    Random random{params.seed};
    std::deque<Record> queue;
    const InlineNodes nodes(LIVE + 1);
    for (int32_t value = 0; value < LIVE; value++) fill(queue.emplace_back(), value, value);
    clock.nextPhase();
    uint32_t checksum = 0;
    for (int32_t step = 0; step < params.size; step++) {
      const int32_t value = random.next();
      fill(queue.emplace_back(), value, value);
      checksum = fold(checksum, std::visit([](const auto& words) { return words[0]; }, queue.front()));
      queue.pop_front();
      if (step % queue_churn::OVERWRITE_EVERY == 0) fill(queue[random.below(LIVE)], step, value);
    }
    clock.nextPhase();
    return checksum;
  }
};

struct SharedTails : Values {
  // An empty link is -1.
  struct Cons {
    int32_t tail, other, value;
  };

  const std::vector<std::pair<int32_t, int32_t>> links = shared_tails::plan(params);
  explicit SharedTails(const Params& params) : Values(params, "indexes into a std::vector", true) {}

  uint32_t iterate(Stopwatch& clock) override {
    std::vector<Cons> table;
    table.reserve(links.size());
    for (const auto& [tail, other] : links) table.push_back({tail, other, static_cast<int32_t>(table.size())});
    const InlineNodes nodes(table.size());
    clock.nextPhase();
    uint32_t checksum = 0;
    for (const Cons& head : table) {
      const Cons* at = &head;
      for (int32_t depth = 0; depth < shared_tails::READ_DEPTH; depth++) {
        checksum = fold(checksum, at->value);
        const int32_t next = depth % 2 == 1 && at->other >= 0 ? at->other : at->tail;
        if (next < 0) break;
        at = &table[next];
      }
    }
    clock.nextPhase();
    return checksum;
  }
};

struct Server : Values {
  struct Connection {
    Descriptor socket;
    int32_t peer;
  };
  struct Record {
    server::Words content;
    int32_t stamp;
  };

  explicit Server(const Params& params) : Values(params, "the stack and std::vectors") {}

  uint32_t iterate(Stopwatch& clock) override {
    using namespace server;
    std::vector<std::optional<Record>> records(KEYS);
    std::vector<int32_t> headers;
    const InlineNodes nodes(CACHED + 1);
    Recency recency;
    Random random{params.seed};
    uint32_t checksum = 0;
    for (int32_t request = 0; request < params.size; request++) {
      const int32_t key = random.below(1 + random.below(KEYS));
      const Connection connection{Descriptor(request), key};
      headers.clear();
      for (int32_t index = 0; index < HEADERS; index++) headers.push_back(request + index);
      escape(&connection), escape(headers.data());
      checksum = std::accumulate(headers.rbegin(), headers.rend(), checksum, fold);
      std::optional<Record>& cached = records[key];
      if (cached) recency.remove(key);
      const Record& record = cached ? *cached : cached.emplace(Record{render(key), request});
      checksum = fold(checksum, record.stamp + record.content.back());
      recency.add(key);
      if (recency.size <= CACHED) continue;
      records[recency.oldest()].reset();
      recency.remove(recency.oldest());
    }
    clock.nextPhase();
    return checksum;
  }
};

struct Scene : Values {
  using Texture = scene::Texture<Policy>;
  struct Entity {
    std::shared_ptr<Texture> skin;
    int32_t born;
  };

  explicit Scene(const Params& params) : Values(params, "a std::vector, with std::shared_ptr for what is shared") {}

  uint32_t iterate(Stopwatch& clock) override {
    using scene::ENTITIES, scene::LATEST;
    Random random{params.seed};
    std::array<std::shared_ptr<Texture>, LATEST> latest;
    for (int32_t name = 0; name < LATEST; name++) latest[name] = std::make_shared<Texture>(name);
    std::vector<Entity> world;
    world.reserve(ENTITIES);
    for (int32_t slot = 0; slot < ENTITIES; slot++) world.push_back({latest[slot % LATEST], 0});
    const InlineNodes nodes(world.size());
    clock.nextPhase();
    uint32_t checksum = 0;
    for (int32_t frame = 0; frame < params.size; frame++) {
      latest[frame % LATEST] = std::make_shared<Texture>(LATEST + frame);
      for (int32_t i = 0; i < scene::SPAWNS_PER_FRAME; i++) {
        const int32_t slot = random.below(ENTITIES);
        world[slot] = {latest[random.below(LATEST)], frame};
      }
      for (const Entity& entity : world) checksum = fold(checksum, entity.skin->name.id + entity.born);
    }
    clock.nextPhase();
    return checksum;
  }
};

template <class Work> void enter(const char* workload) {
  const auto prepare = [](const Params& params) -> std::unique_ptr<Cell> { return std::make_unique<Work>(params); };
  catalogue().entries.push_back({workload, "values", prepare});
  catalogue().strategies.back().joins += std::string(workload) + " ";
}

void enterValues() {
  catalogue().strategies.push_back({"values",
                                    "Plain values on the stack, in a std::vector or in a std::deque, with indexes for links",
                                    "plain values", "share=none reclaim=drop reclaims-cycles=yes nodes=inline", ""});
  enter<Teardown>("teardown");
  enter<SortedInsert>("sorted-insert");
  enter<CyclicGraph>("cyclic-graph");
  enter<CyclicGraph>("cyclic-graph-weak");
  enter<QueueChurn>("queue-churn");
  enter<SharedTails>("shared-tails");
  enter<Server>("server");
  enter<Scene>("scene");
}

[[maybe_unused]] const bool entered = (enterValues(), true);

}  // namespace
}  // namespace ownbench
