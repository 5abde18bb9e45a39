#include "common.hpp"

namespace {

constexpr int32_t FIRST_KEY = 5;
enum Step { INSERT, ERASE, SEARCH };

int32_t nextKey(int32_t key) { return (key * 57 + 43) % 10007; }

template <class P> struct Treap : Cell {
  struct Keyed;
  using Tree = Own<P, Keyed>;
  struct Keyed : Node {
    Tree left = nullptr, right = nullptr;
    int32_t key, priority;

    Keyed(int32_t key, int32_t priority) : key(key), priority(priority) {}
    template <class Visit> void eachChild(Visit visit) { visit(left), visit(right); }
  };

  const Params params;
  explicit Treap(const Params& params) : params(params) {}

  // The keys below `key`, and then the rest.
  static std::pair<Tree, Tree> split(Tree tree, int32_t key) {
    if (!tree) return {nullptr, nullptr};
    if (tree->key < key) {
      auto [low, high] = split(take(tree->right), key);
      tree->right = std::move(low);
      return {std::move(tree), std::move(high)};
    }
    auto [low, high] = split(take(tree->left), key);
    tree->left = std::move(high);
    return {std::move(low), std::move(tree)};
  }

  static Tree merge(Tree low, Tree high) {
    if (!low) return high;
    if (!high) return low;
    if (low->priority < high->priority) {
      low->right = merge(take(low->right), std::move(high));
      return low;
    }
    high->left = merge(std::move(low), take(high->left));
    return high;
  }

  uint32_t iterate(Stopwatch& clock) override {
    Random random{params.seed};
    Tree root = nullptr;
    uint32_t hits = 0;
    for (int32_t step = 1, key = nextKey(FIRST_KEY); step < params.size; step++, key = nextKey(key)) {
      auto [low, rest] = split(take(root), key);
      auto [equal, high] = split(std::move(rest), key + 1);
      if (step % 3 == INSERT && !equal) equal = P::template make<Keyed>(key, random.next());
      else if (step % 3 == ERASE) dropShallow<P>(take(equal));
      else if (step % 3 == SEARCH && equal) hits++;
      root = merge(merge(std::move(low), std::move(equal)), std::move(high));
    }
    clock.nextPhase();
    dropShallow<P>(take(root));
    return hits;
  }
};

}  // namespace

void enterTreap(Catalogue& catalogue) { enter<Treap>(catalogue, "treap"); }
