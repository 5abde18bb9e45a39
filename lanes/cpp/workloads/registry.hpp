#pragma once
#include <string_view>

#include "binary-trees.hpp"
#include "cyclic-graph.hpp"
#include "hand-off.hpp"
#include "queue-churn.hpp"
#include "replay.hpp"
#include "scene.hpp"
#include "server.hpp"
#include "shared-reads.hpp"
#include "shared-tails.hpp"
#include "snapshots.hpp"
#include "sorted-insert.hpp"
#include "teardown.hpp"
#include "treap.hpp"
#include "tree-clone.hpp"
#include "units-boxed.hpp"
#include "units-segmented.hpp"

namespace ownbench {

// A build that is never timed may name the workloads that it needs, which takes a fraction of the time to compile.
constexpr bool isWanted([[maybe_unused]] std::string_view workload) {
#ifdef OWNBENCH_ONLY
  return std::string_view(OWNBENCH_ONLY).find(workload) != std::string_view::npos;
#else
  return true;
#endif
}

#define OWNBENCH_ENTER(workload, ...) \
  if constexpr (isWanted(workload)) catalogue().entries.push_back({workload, name, __VA_ARGS__})

template <class P> void enterWithInnerScopes(const char* name) {
  OWNBENCH_ENTER("server", prepare<P, server::Server>);
  OWNBENCH_ENTER("binary-trees", prepare<P, binary_trees::BinaryTrees>);
}

template <class P> void enterOthers(const char* name) {
  OWNBENCH_ENTER("teardown", prepare<P, teardown::Teardown>);
  OWNBENCH_ENTER("sorted-insert", prepare<P, sorted_insert::SortedInsert>);
  OWNBENCH_ENTER("cyclic-graph", cyclic_graph::prepareNatural<P>);
  OWNBENCH_ENTER("cyclic-graph-weak", cyclic_graph::prepareTable<P>);
  OWNBENCH_ENTER("queue-churn", prepare<P, queue_churn::QueueChurn>);
  OWNBENCH_ENTER("shared-tails", prepare<P, shared_tails::SharedTails>);
  OWNBENCH_ENTER("scene", prepare<P, scene::Scene>);
  OWNBENCH_ENTER("treap", prepare<P, treap::Treap>);
  OWNBENCH_ENTER("tree-clone", prepare<P, tree_clone::TreeClone>);
  OWNBENCH_ENTER("snapshots", prepare<P, snapshots::Snapshots>);
  OWNBENCH_ENTER("units-boxed", prepare<P, units_boxed::UnitsBoxed>);
  OWNBENCH_ENTER("units-segmented", prepare<P, units_segmented::UnitsSegmented>);
  OWNBENCH_ENTER("shared-reads", shared_reads::prepare<P>);
  OWNBENCH_ENTER("hand-off", hand_off::prepare<P>);
  OWNBENCH_ENTER("replay", prepare<P, replay::Replay>);
}

template <class P> void enterPolicy(const char* name) {
  constexpr bool HAS_SCRATCH = !std::is_void_v<typename P::Scratch>;
  std::string can = P::sharing == Sharing::none ? "share=none" : P::sharing == Sharing::alias ? "share=alias" : "share=copy";
  can += P::freesEachNode ? " reclaim=drop reclaims-cycles=no" : " reclaim=scope reclaims-cycles=yes";
  if (HAS_SCRATCH) can += " nodes=scratch";
  catalogue().strategies.push_back({name, P::summary, P::typeName, can, P::joins, P::keepsPages, HAS_SCRATCH ? "unique" : ""});
  enterWithInnerScopes<P>(name);
  if constexpr (!HAS_SCRATCH) enterOthers<P>(name);
}

}  // namespace ownbench
