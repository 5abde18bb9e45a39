// An allocator of your own: nodes and arrays come from a std::pmr resource.
#pragma once
#include <memory>
#include <memory_resource>
#include <ownbench/policy.hpp>

struct OwnbenchPolicy : ownbench::Policy {
  static constexpr const char* summary = "std::unique_ptr on a std::pmr::unsynchronized_pool_resource";

  static inline std::pmr::unsynchronized_pool_resource pool;

  // A virtual destructor gives operator delete the size of the node's real type.
  template <class T> struct Base {
    static void* operator new(std::size_t bytes) { return pool.allocate(bytes, alignof(void*)); }
    static void operator delete(void* node, std::size_t bytes) { pool.deallocate(node, bytes, alignof(void*)); }
  };
  template <class T> struct Allocator : std::pmr::polymorphic_allocator<T> {
    Allocator() : std::pmr::polymorphic_allocator<T>(&pool) {}
  };

  template <class T> using Own = std::unique_ptr<T>;
  template <class T, class... Args> static Own<T> make(Args... args) { return std::make_unique<T>(args...); }
};
