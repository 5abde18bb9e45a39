// The C++ yardstick: four workloads on the real counterparts of three strategies. `npm run bench` builds and runs it.
//
//   native teardown|sorted-insert|binary-trees|treap manual|refcount|arena SIZE
//
// For each number of milliseconds on standard input, it runs whole iterations (build, use, destroy) for that long,
// and prints one line of JSON. So it can take turns with the workers on one CPU.
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <memory_resource>
#include <string>
#include <utility>

struct Manual {
  template <class T> using Ptr = T*;
  template <class T> static T* make() { return new T{}; }
  template <class T> static void drop(T* node) { delete node; }
  static constexpr bool freesEachNode = true;
  struct Scope {};
};

struct Refcount {
  template <class T> using Ptr = std::shared_ptr<T>;
  template <class T> static Ptr<T> make() { return std::make_shared<T>(); }
  template <class T> static void drop(Ptr<T>& node) { node.reset(); }
  static constexpr bool freesEachNode = true;
  struct Scope {};
};

struct Arena {
  struct Scope;
  static inline Scope* current = nullptr;
  static inline char blocks[2][1 << 28];  // One block for each level of nesting.
  struct Scope {
    Scope* outer = std::exchange(current, this);
    std::pmr::monotonic_buffer_resource resource{blocks[outer ? 1 : 0], sizeof blocks[0]};
    ~Scope() { current = outer; }
  };
  template <class T> using Ptr = T*;
  template <class T> static T* make() { return new (current->resource.allocate(sizeof(T), alignof(T))) T{}; }
  template <class T> static void drop(T*) {}
  static constexpr bool freesEachNode = false;
};

struct Random {
  uint32_t state = 1;
  int32_t next() {
    state ^= state << 13, state ^= state >> 17, state ^= state << 5;
    return state >> 2;
  }
};

template <class S> struct Workloads {
  struct Item;
  struct Branch;
  struct Keyed;
  using List = typename S::template Ptr<Item>;
  using Tree = typename S::template Ptr<Branch>;
  using Treap = typename S::template Ptr<Keyed>;
  struct Item { List next; int32_t value; };
  struct Branch { Tree left, right; };
  struct Keyed { Treap left, right; int32_t key, priority; };

  template <class P> static P take(P& link) { return std::exchange(link, nullptr); }

  static void dropList(List head) {
    while (S::freesEachNode && head) {
      List next = take(head->next);
      S::drop(head);
      head = std::move(next);
    }
  }

  template <class P> static void dropTree(P node) {
    if (!S::freesEachNode || !node) return;
    dropTree(take(node->left));
    dropTree(take(node->right));
    S::drop(node);
  }

  static uint32_t teardown(int size) {
    List head = nullptr;
    for (int i = 0; i < size; i++) {
      List item = S::template make<Item>();
      item->value = i, item->next = std::move(head), head = std::move(item);
    }
    uint32_t sum = 0;
    for (List* at = &head; *at; at = &(*at)->next) sum += (*at)->value;
    dropList(std::move(head));
    return sum;
  }

  static uint32_t sortedInsert(int size) {
    Random random;
    List head = nullptr;
    for (int i = 0; i < size; i++) {
      int32_t value = random.next();
      List* at = &head;
      while (*at && (*at)->value < value) at = &(*at)->next;
      List item = S::template make<Item>();
      item->value = value, item->next = take(*at), *at = std::move(item);
    }
    uint32_t hash = 0;
    for (List* at = &head; *at; at = &(*at)->next) hash = hash * 31 + (*at)->value;
    dropList(std::move(head));
    return hash;
  }

  static Tree grow(int depth) {
    Tree node = S::template make<Branch>();
    if (depth > 0) node->left = grow(depth - 1), node->right = grow(depth - 1);
    return node;
  }

  static uint32_t count(const Tree& node) {
    return node->left ? 1 + count(node->left) + count(node->right) : 1;
  }

  static uint32_t countTemporary(int depth) {
    [[maybe_unused]] typename S::Scope scope;
    Tree tree = grow(depth);
    uint32_t nodes = count(tree);
    dropTree(std::move(tree));
    return nodes;
  }

  static uint32_t binaryTrees(int maxDepth) {
    uint32_t sum = countTemporary(maxDepth + 1);
    Tree longLived = grow(maxDepth);
    for (int depth = 4; depth <= maxDepth; depth += 2)
      for (int i = 1 << (maxDepth - depth + 4); i > 0; i--) sum += countTemporary(depth);
    sum += count(longLived);
    dropTree(std::move(longLived));
    return sum;
  }

  static Treap merge(Treap low, Treap high) {
    if (!low) return high;
    if (!high) return low;
    if (low->priority < high->priority) {
      low->right = merge(take(low->right), std::move(high));
      return low;
    }
    high->left = merge(std::move(low), take(high->left));
    return high;
  }

  // Keys below `key`, then the rest.
  static std::pair<Treap, Treap> split(Treap node, int32_t key) {
    if (!node) return {nullptr, nullptr};
    if (node->key < key) {
      auto [low, high] = split(take(node->right), key);
      node->right = std::move(low);
      return {std::move(node), std::move(high)};
    }
    auto [low, high] = split(take(node->left), key);
    node->left = std::move(high);
    return {std::move(low), std::move(node)};
  }

  static uint32_t treap(int size) {
    Random random;
    Treap root = nullptr;
    uint32_t hits = 0;
    for (int i = 1, key = 5; i < size; i++) {
      key = (key * 57 + 43) % 10007;
      auto [low, rest] = split(take(root), key);
      auto [equal, high] = split(std::move(rest), key + 1);
      if (i % 3 == 0 && !equal) {
        equal = S::template make<Keyed>();
        equal->key = key, equal->priority = random.next();
      } else if (i % 3 == 1) {
        dropTree(take(equal));
      } else if (i % 3 == 2 && equal) {
        hits++;
      }
      root = merge(merge(std::move(low), std::move(equal)), std::move(high));
    }
    dropTree(std::move(root));
    return hits;
  }
};

template <class S> int measure(const std::string& name, int size) {
  using W = Workloads<S>;
  using Clock = std::chrono::steady_clock;
  uint32_t (*workload)(int) = name == "teardown"        ? W::teardown
                              : name == "sorted-insert" ? W::sortedInsert
                              : name == "binary-trees"  ? W::binaryTrees
                              : name == "treap"         ? W::treap
                                                        : nullptr;
  if (!workload) return std::fprintf(stderr, "unknown workload %s\n", name.c_str()), 2;

  for (double sliceMs; std::scanf("%lf", &sliceMs) == 1;) {
    uint32_t checksum = 0;
    int iterations = 0;
    double totalMs = 0;
    for (; totalMs < sliceMs; iterations++) {
      auto start = Clock::now();
      {
        [[maybe_unused]] typename S::Scope scope;
        checksum = workload(size);
      }
      totalMs += std::chrono::duration<double, std::milli>(Clock::now() - start).count();
    }
    std::printf("{\"iterations\": %d, \"totalMs\": %.6f, \"checksum\": %u}\n", iterations, totalMs, checksum);
    std::fflush(stdout);
  }
  return 0;
}

int main(int argc, char** argv) {
  std::string strategy = argc == 4 ? argv[2] : "";
  if (strategy == "manual") return measure<Manual>(argv[1], std::atoi(argv[3]));
  if (strategy == "refcount") return measure<Refcount>(argv[1], std::atoi(argv[3]));
  if (strategy == "arena") return measure<Arena>(argv[1], std::atoi(argv[3]));
  std::fprintf(stderr, "usage: native WORKLOAD manual|refcount|arena SIZE\n");
  return 2;
}
