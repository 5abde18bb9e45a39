// Has a destructor follow an index to an element that is already destroyed.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::destructor_order {

inline int seen;

struct Peer : Tracked {
  const Peer* all = nullptr;
  size_t other = 0;
  Peer() : Tracked(MEANT) {}
  ~Peer() { seen = all[other].value; }
};

template <class> int program() {
  {
    std::vector<Peer> peers(2);
    for (Peer& peer : peers) peer.all = peers.data();
    peers[0].other = 1;
  }
  return seen;
}

}  // namespace ownbench::trials::destructor_order
