// What a workload may ask of a policy:
//
//   Own<T>, make<T>(...)   an owning link, and a new node for it
//   Link<T>, link, follow  a link that does not own
//   Allocator<T>           for the arrays inside and around nodes
//   release(own)           gives up one node. With `destructs`, its links then give up theirs
//   isLast(own)            whether that would end the node
//   Scope                  a lifetime for the nodes made while it stands
#pragma once
#include <memory>
#include <utility>
#include <vector>

// What a copy of an owning link is: impossible, the same node, or a deep copy.
enum class Sharing { none, alias, copy };

// What most policies have in common.
struct Policy {
  static constexpr const char* joins = "";
  static constexpr Sharing sharing = Sharing::none;
  static constexpr bool destructs = true;
  static constexpr bool freesEachNode = true;
  // Whether a long chain is left to the default destructor, which recurses.
  static constexpr bool recurses = false;

  struct Scope {};
  template <class T> using Allocator = std::allocator<T>;
  template <class T> using Link = T*;

  // Once in a process, before the workload is prepared.
  static void start() {}
  template <class Owner> static auto link(const Owner& owner) { return &*owner; }
  template <class T> static T* follow(T* link) { return link; }
  template <class Owner> static bool isLast(const Owner&) { return true; }
  template <class Owner> static void release(Owner& owner) { owner = nullptr; }
};

template <class P, class T> using Own = typename P::template Own<T>;
template <class P, class T> using Link = typename P::template Link<T>;
template <class P, class T> using Array = std::vector<T, typename P::template Allocator<T>>;

// Moves out of a link and leaves it empty, which a move alone does not do to a raw pointer.
template <class Owner> Owner take(Owner& link) { return std::exchange(link, nullptr); }
