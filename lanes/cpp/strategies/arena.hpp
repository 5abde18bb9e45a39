#pragma once
#include <memory_resource>
#include <optional>
#include <ownbench/policy.hpp>

#include "../driver/census.hpp"
#include "../driver/failure.hpp"

namespace ownbench {

// Memory that outlasts an arena.
struct Buffer {
  size_t bytes;
  void* block = ::operator new(bytes);

  explicit Buffer(size_t bytes = 1024) : bytes(bytes) {}
  Buffer(const Buffer&) = delete;
  ~Buffer() { ::operator delete(block); }
  void grow(size_t more) {
    ::operator delete(block);
    block = ::operator new(bytes += more);
  }
};

// A std::pmr arena on a buffer, which it leaves large enough for the next arena to need no other memory.
class Bump {
 public:
  explicit Bump(Buffer& buffer) : buffer(buffer) {}
  Bump(const Bump&) = delete;
  ~Bump() {
    resource.release();
    if (overflow.bytes > 0) buffer.grow(overflow.bytes);
    if (census::on) census::freed(0, countedBlocks);
  }

  void* allocate(size_t bytes, size_t alignment) {
    // Its bytes lie in the buffer, which is counted as any other block is.
    if (census::on) census::allocated(0), countedBlocks++;
    return resource.take(bytes, alignment);
  }

 private:
  struct Overflow final : std::pmr::memory_resource {
    size_t bytes = 0;
    void* do_allocate(size_t more, size_t) override { return bytes += more, ::operator new(more); }
    void do_deallocate(void* block, size_t, size_t) override { ::operator delete(block); }
    bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }
  };

  struct Monotonic final : std::pmr::monotonic_buffer_resource {
    using monotonic_buffer_resource::monotonic_buffer_resource;
    // A call that need not be virtual.
    void* take(size_t bytes, size_t alignment) { return monotonic_buffer_resource::do_allocate(bytes, alignment); }
  };

  size_t countedBlocks = 0;
  Buffer& buffer;
  Overflow overflow;
  Monotonic resource{buffer.block, buffer.bytes, &overflow};
};

// One scope's arena. The scopes at one depth share a buffer.
class Region : public Bump {
 public:
  static inline Region* current = nullptr;

  Region() : Bump(bufferInside(current)) { current = this; }
  ~Region() { current = outer; }

 private:
  static Buffer& bufferInside(const Region* outer) {
    static std::optional<Buffer> buffers[2];
    if (outer && outer->outer) fail("error", "scopes nest two deep at most");
    std::optional<Buffer>& buffer = buffers[outer ? 1 : 0];
    return buffer ? *buffer : buffer.emplace();
  }

  Region* outer = current;
};

template <class T> struct InRegion {
  using value_type = T;
  InRegion() = default;
  template <class Other> InRegion(const InRegion<Other>&) {}
  T* allocate(size_t count) { return static_cast<T*>(Region::current->allocate(count * sizeof(T), alignof(T))); }
  void deallocate(T*, size_t) {}
  bool operator==(const InRegion&) const { return true; }
  bool operator!=(const InRegion&) const { return false; }
};

struct Arena : Policy {
  static constexpr const char* summary = "A std::pmr::monotonic_buffer_resource for each scope, on a buffer that is reused";
  static constexpr const char* typeName = "std::pmr::monotonic_buffer_resource";
  static constexpr Sharing sharing = Sharing::alias;
  static constexpr bool freesEachNode = false;
  static constexpr bool fitForThreads = true;

  using Scope = Region;
  template <class T> using Allocator = InRegion<T>;
  template <class T> using Own = T*;
  template <class T, class... Args> static T* make(Args... args) { return ::new (InRegion<T>().allocate(1)) T(args...); }

  class BatchArena {
   public:
    explicit BatchArena(size_t bytes) : buffer(bytes) {}
    void* allocate(size_t bytes, size_t alignment) { return bump->allocate(bytes, alignment); }
    void release() { bump.emplace(buffer); }

   private:
    Buffer buffer;
    std::optional<Bump> bump{buffer};
  };
};

}  // namespace ownbench
