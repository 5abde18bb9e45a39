#pragma once
#include "common.hpp"

namespace ownbench::binary_trees {

constexpr int32_t SHALLOWEST = 4;

template <class P> struct Branch : Node<P, Branch<P>> {
  Own<P, Branch> left = nullptr, right = nullptr;
  template <class Visit> void eachChild(Visit visit) { visit(left), visit(right); }
};

template <class P> Own<P, Branch<P>> grow(int32_t depth) {
  auto node = P::template make<Branch<P>>();
  if (depth > 0) {
    node->left = grow<P>(depth - 1);
    node->right = grow<P>(depth - 1);
  }
  return node;
}

template <class P> uint32_t count(const Branch<P>& node) {
  return node.left ? 1 + count<P>(*node.left) + count<P>(*node.right) : 1;
}

template <class P> struct BinaryTrees : Cell {
  const int32_t levels;
  explicit BinaryTrees(const Params& params) : levels(params.size) {}

  static uint32_t countTemporary(int32_t depth) {
    using S = ScratchOf<P>;
    [[maybe_unused]] Scope<S> scope;
    auto tree = grow<S>(depth);
    const uint32_t nodes = count<S>(*tree);
    dropShallow<S>(take(tree));
    return nodes;
  }

  uint32_t iterate(Stopwatch& clock) override {
    uint32_t sum = countTemporary(levels + 1);
    clock.nextPhase();
    auto longLived = grow<P>(levels);
    for (int32_t depth = SHALLOWEST; depth <= levels; depth += 2)
      for (int32_t i = 1 << (levels - depth + SHALLOWEST); i > 0; i--) sum += countTemporary(depth);
    sum += count<P>(*longLived);
    clock.nextPhase();
    dropShallow<P>(take(longLived));
    return sum;
  }
};

}  // namespace ownbench::binary_trees
