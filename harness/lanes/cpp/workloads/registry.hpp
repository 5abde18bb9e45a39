#pragma once
#include "../cell.hpp"
#include "../policies/registry.hpp"

using Enter = void(Catalogue&);
Enter enterTeardown, enterSortedInsert, enterCyclicGraphs, enterQueueChurn, enterSharedTails, enterBinaryTrees,
    enterTreap, enterTreeClone, enterUnitsBoxed, enterUnitsSegmented, enterBoostArmies;

inline Catalogue fullCatalogue() {
  Catalogue catalogue;
  eachPolicy([&](auto policy) { catalogue.strategies.push_back({policy.name, policy.summary, policy.joins}); });
  for (Enter* enter : {enterTeardown, enterSortedInsert, enterCyclicGraphs, enterQueueChurn, enterSharedTails,
                       enterBinaryTrees, enterTreap, enterTreeClone, enterUnitsBoxed, enterUnitsSegmented,
                       enterBoostArmies})
    enter(catalogue);
  return catalogue;
}
