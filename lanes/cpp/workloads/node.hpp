// What workloads make of a policy: nodes, pointers, arrays, resources and scopes.
#pragma once
#include <cstdint>
#include <new>
#include <ownbench/policy.hpp>
#include <vector>

#include "../driver/census.hpp"
#include "../driver/failure.hpp"

namespace ownbench {

template <class P, class T> using Own = typename P::template Own<T>;
template <class P, class T> using Link = typename P::template Link<T>;

// Moves out of a pointer and leaves it empty, which a move alone does not do to a raw one.
template <class Owner> Owner take(Owner& owner) { return std::exchange(owner, nullptr); }

// The same into another pointer, which must not own the first. `to = take(from)` would make a temporary, and the compiler
// cannot always see that its destructor has nothing to do.
template <class Owner> [[gnu::always_inline]] inline void moveTo(Owner& to, Owner& from) {
  to = std::move(from);
  from = nullptr;
}

// Stands for code that the compiler cannot see. Without it, a node whose whole life is in sight may never be made.
inline void escape(const void* node) { asm volatile("" : : "r"(node) : "memory"); }

// How many nodes of a policy this thread has made and not destroyed, for an arena that ends them all at once.
template <class P> inline thread_local ptrdiff_t nodesOfThread = 0;

// The base of every node of type T. It adds no bytes to the policy's own, and on the clock no code.
template <class P, class T> struct Node : P::template Base<T> {
  Node() {
    if (census::on) census::born(this), nodesOfThread<P>++;
  }
  Node(const Node&) : Node() {}
  Node& operator=(const Node&) { return *this; }
  ~Node() {
    if (census::on) census::died(), nodesOfThread<P>--;
  }
};

// The policy for what an inner scope makes for itself.
template <class P> using ScratchOf = std::conditional_t<std::is_void_v<typename P::Scratch>, P, typename P::Scratch>;

// The policy's allocator, with each block shown to the census.
template <class P, class T> struct Allocator {
  using value_type = T;
  template <class Other> struct rebind {
    using other = Allocator<P, Other>;
  };
  Allocator() = default;
  template <class Other> Allocator(const Allocator<P, Other>&) {}
  T* allocate(size_t count) {
    T* block = typename P::template Allocator<T>().allocate(count);
    if (census::on) census::witness(block);
    return block;
  }
  void deallocate(T* block, size_t count) { typename P::template Allocator<T>().deallocate(block, count); }
  bool operator==(const Allocator&) const { return true; }
  bool operator!=(const Allocator&) const { return false; }
};

template <class P, class T> using Array = std::vector<T, Allocator<P, T>>;

// A member of a node that stands for a socket or a texture.
class Descriptor {
 public:
  int32_t id;

  explicit Descriptor(int32_t id) : id(id) {
    if (census::on) census::opened();
  }
  Descriptor(const Descriptor& other) : Descriptor(other.id) {}
  ~Descriptor() {
    lastClosed = id;
    if (census::on) close();
  }

 private:
  // It leaves a mark, so that one that is closed twice cannot hide one that never is.
  [[gnu::noinline]] void close() {
    volatile int32_t& mark = id;
    if (mark < 0) fail("error", "a destructor ran twice");
    mark = -1;
    census::closed();
  }

  static inline volatile int32_t lastClosed = 0;
};

template <class P, bool = P::freesEachNode> struct Scope {
  typename P::Scope own;
  template <class T, class... Args> static Own<P, T> makeResource(Args... args) { return P::template make<T>(args...); }
};

// An arena runs no destructor by itself, so nodes with a resource go on a clean-up list.
template <class P> class Scope<P, false> {
 public:
  Scope() { current = this; }
  Scope(const Scope&) = delete;
  ~Scope() {
    for (Cleanup* each = cleanups; each; each = each->next) each->run(each->node);
    current = outer;
    if (census::on) census::died(std::exchange(nodesOfThread<P>, nodesAtEntry) - nodesAtEntry);
  }

  template <class T, class... Args> static Own<P, T> makeResource(Args... args) {
    auto node = P::template make<T>(args...);
    const auto run = [](void* dead) { static_cast<T*>(dead)->~T(); };
    current->cleanups = ::new (Allocator<P, Cleanup>().allocate(1)) Cleanup{run, &*node, current->cleanups};
    return node;
  }

 private:
  struct Cleanup {
    void (*run)(void*);
    void* node;
    Cleanup* next;
  };

  static inline Scope* current = nullptr;
  typename P::Scope own;
  Scope* outer = current;
  Cleanup* cleanups = nullptr;
  ptrdiff_t nodesAtEntry = census::on ? nodesOfThread<P> : 0;
};

}  // namespace ownbench
