// The accounts of the counted pass. While it is off, each allocation and each node costs one untaken branch.
#pragma once
#include <cstddef>

struct Census {
  bool on = false;
  size_t limitBytes = 0;
  size_t allocations = 0, frees = 0;
  size_t liveBytes = 0, peakBytes = 0;
  size_t liveNodes = 0, peakNodes = 0;

  // Ends the program with `out-of-memory` past the limit.
  void allocated(size_t bytes);

  void born() {
    if (++liveNodes > peakNodes) peakNodes = liveNodes;
  }
};

extern Census census;

// The base of every node. It is empty, and so takes no room.
struct Node {
  Node() {
    if (census.on) census.born();
  }
  Node(const Node&) : Node() {}
  Node& operator=(const Node&) = default;
  ~Node() {
    if (census.on) census.liveNodes--;
  }
};
