// The interface of a policy, which docs/lanes.md describes. A policy that works with this file keeps working.
#pragma once
#include <memory>
#include <type_traits>
#include <utility>

namespace ownbench {

// What a copy of an owning pointer is: impossible, the same node, or a deep copy.
enum class Sharing { none, alias, copy };

// Derive from it, and add these two:
//
//   template <class T> using Own = ...;                                    the owning pointer
//   template <class T, class... Args> static Own<T> make(Args... args);    a new node
//
// The rest are defaults, which a member of the same name replaces.
struct Policy {
  static constexpr const char* summary = "";
  // What a programmer would call it, such as "boost::intrusive_ptr". The advice names it so.
  static constexpr const char* typeName = "";
  static constexpr Sharing sharing = Sharing::none;

  // The base class of a node of type T: the place for an intrusive count, or for operator new and delete.
  template <class T> struct Base {};
  // For the arrays inside and around nodes. It is default-constructed.
  template <class T> using Allocator = std::allocator<T>;

  // A pointer that does not own. `follow` gives a null pointer for an empty one.
  template <class T> using Link = T*;
  template <class Owner> static auto link(const Owner& owner) { return &*owner; }
  template <class T> static T* follow(T* link) { return link; }

  // Gives up one node, if there is one, and leaves the pointer empty.
  template <class Owner> static void release(Owner& owner) { owner = nullptr; }
  // Whether the pointers inside a node give up their own nodes when it is destroyed. Raw ones do not.
  static constexpr bool destructs = true;
  // Whether `release` would destroy the node. A policy with aliases must give its own.
  template <class Owner> static std::true_type isLast(const Owner&) { return {}; }

  // One stands for each iteration, and some workloads open a further one inside it.
  struct Scope {};
  // False for an arena, whose nodes end with the innermost Scope that stood when they were made.
  static constexpr bool freesEachNode = true;

  // Once in a process, before anything is timed.
  static void start() {}

  // Whether several threads may make, copy and release nodes at once, and release those that another thread made.
  static constexpr bool fitForThreads = false;
  // For an arena that is fit for threads: one that belongs to no Scope, and so can go to another thread with its nodes.
  // It is constructed from the bytes that a batch needs, and has `void* allocate(size_t bytes, size_t alignment)`
  // and `void release()`.
  using BatchArena = void;

  // For the built-in policies alone, and no part of the promise.
  static constexpr const char* joins = "";
  static constexpr const char* unfitBecause = "it does not declare fitForThreads";
  using Scratch = void;
  static constexpr bool recurses = false;
  static constexpr bool keepsPages = true;
};

}  // namespace ownbench
