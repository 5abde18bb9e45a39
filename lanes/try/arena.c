// malloc and its kin, with an arena for each thread while that is inside the scope.
//
// As a real arena does, it uses no memory twice within one call. Each chunk also counts its live blocks, and the next call
// uses only the chunks that are empty. So a block that outlives its call pins a chunk, and corrupts nothing.
// Huge blocks stay with glibc.
//
//     a chunk:  [ 8 unused ] [ size ] [ block ... ] [ size ] [ block ... ]      blocks are aligned to 16
#include "try.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <sys/mman.h>

// The return address of the function that this stands in.
#define CALLER ((Slot)__builtin_frame_address(0) + 1)

enum { CHUNKS = 1 << 13, WORD = sizeof(size_t), WIDEST_ALIGNMENT = 4096 };
enum { DEPTHS = 1 << 10, MOST_LEFT_OUT = 1 << 16, TRUSTED = 256, DOUBTED = 4096 };

struct __attribute__((aligned(64))) Chunk {
  Chunk* next;
  Thread* owner;
  // Only the owner writes the first. It is empty when they are equal.
  size_t live, freedByOthers;
};

static Chunk chunks[CHUNKS];
static char* region;
static size_t regionBytes, chunksMade;
static Chunk* returned;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

// For each depth, the last call with blocks that are to be left out. Only until then must an allocation there look at its path.
static uint64_t lastCallOut[DEPTHS];
static uint64_t pathsOut[MOST_LEFT_OUT];
static size_t pathCount;

static uint64_t* placeOfPath(uint64_t hash) {
  size_t index = hash % MOST_LEFT_OUT;
  while (pathsOut[index] && pathsOut[index] != hash) index = (index + 1) % MOST_LEFT_OUT;
  return &pathsOut[index];
}

void leaveOut(uint64_t hash, size_t depth, uint64_t lastCall) {
  if (pathCount++ >= MOST_LEFT_OUT / 2) return;
  *placeOfPath(hash) = hash;
  if (lastCall > lastCallOut[depth % DEPTHS]) lastCallOut[depth % DEPTHS] = lastCall;
}

static void lockChunks(void) { pthread_mutex_lock(&lock); }
static void unlockChunks(void) { pthread_mutex_unlock(&lock); }

bool startArena(void) {
  const size_t bytes = (size_t)CHUNKS * CHUNK_BYTES;
  region = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (region == MAP_FAILED) return false;
  regionBytes = bytes;
  return pthread_atfork(lockChunks, unlockChunks, unlockChunks) == 0;
}

static inline bool isOurs(const void* block) { return (uintptr_t)block - (uintptr_t)region < regionBytes; }
static inline size_t roomFor(size_t bytes) { return (bytes + WORD + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1); }
static inline size_t* sizeOf(void* block) { return (size_t*)block - 1; }

static bool isEmpty(Chunk* chunk) { return chunk->live == __atomic_load_n(&chunk->freedByOthers, __ATOMIC_ACQUIRE); }

static void push(Chunk** list, Chunk* chunk) {
  chunk->next = *list;
  *list = chunk;
}

static void makeCurrent(Chunk* chunk) {
  char* start = region + (chunk - chunks) * CHUNK_BYTES;
  self.current = chunk;
  self.top = start + WORD;
  self.end = start + CHUNK_BYTES;
}

// A new call has begun. A current chunk that is pinned is used on from where it is.
__attribute__((noinline)) static void reset(void) {
  self.servedCall = self.calls;
  for (Chunk** link = &self.used; *link;) {
    Chunk* chunk = *link;
    if (isEmpty(chunk)) *link = chunk->next, push(&self.spare, chunk);
    else link = &chunk->next;
  }
  if (self.current && isEmpty(self.current)) makeCurrent(self.current);
}

__attribute__((noinline)) static bool nextChunk(void) {
  Chunk* chunk = self.spare;
  if (chunk) {
    self.spare = chunk->next;
  } else {
    lockChunks();
    chunk = returned ? returned : chunksMade < CHUNKS ? &chunks[chunksMade++] : NULL;
    if (returned) returned = returned->next;
    unlockChunks();
    if (!chunk) return false;
    __atomic_store_n(&chunk->owner, &self, __ATOMIC_RELAXED);
  }
  if (self.current) push(&self.used, self.current);
  makeCurrent(chunk);
  return true;
}

// As a thread ends. Its pinned chunks are never used again.
void returnChunks(void) {
  if (!self.current) return;
  push(&self.used, self.current);
  self.current = NULL;
  self.top = self.end = NULL;
  reset();
  lockChunks();
  for (Chunk* chunk; (chunk = self.spare);) self.spare = chunk->next, push(&returned, chunk);
  unlockChunks();
}

static inline bool mayBeLeftOut(Slot from) { return self.calls <= lastCallOut[(size_t)(self.call.slot - from) % DEPTHS]; }

static bool isLeftOut(Slot from) {
  Path path;
  walk(from, self.call.slot, &path);
  return *placeOfPath(path.hash) != 0;
}

// The return address may only seem to be there, so now and then the stack is walked. After a surprise it long always is.
static bool isStillInside(Slot from) {
  if (self.trusted > 0) return self.trusted--, true;
  if (!isReallyInside(from)) return self.doubted = DOUBTED, false;
  if (self.doubted > 0) self.doubted--;
  else self.trusted = TRUSTED;
  return true;
}

static bool belongsInArena(size_t bytes, Slot from) {
  return IS_WITHIN(self.call, from) && bytes <= LARGEST_BLOCK && isStillInside(from) && !(mayBeLeftOut(from) && isLeftOut(from));
}

static inline bool isWatching(void) {
  if (mode == OFF || self.isBusy) return false;
  if (!self.stackTop) meetThread();
  return !self.isBusy;
}

static inline bool hasRoom(size_t room) { return (size_t)(self.end - self.top) >= room; }

static inline void* bump(size_t room) {
  char* block = self.top + WORD;
  *sizeOf(block) = room - WORD;
  self.top += room;
  self.current->live++;
  return block;
}

// Null if the block is for glibc.
static void* fromArena(size_t bytes, size_t alignment, Slot from) {
  if (mode == RECORD || !belongsInArena(bytes, from)) return NULL;
  if (self.servedCall != self.calls) reset();
  if (mode == IDLE || (!hasRoom(roomFor(bytes) + alignment - ALIGNMENT) && !nextChunk())) return NULL;
  self.top += -(uintptr_t)(self.top + WORD) & (alignment - 1);
  return bump(roomFor(bytes));
}

static inline void* recorded(void* block, size_t bytes, Slot from) {
  if (mode == RECORD && block) recordBirth(block, bytes, from);
  return block;
}

__attribute__((noinline)) static void* allocateSlowly(size_t bytes, Slot from) {
  if (!isWatching()) return __libc_malloc(bytes);
  void* block = fromArena(bytes, ALIGNMENT, from);
  return block ? block : recorded(__libc_malloc(bytes), bytes, from);
}

// The usual block takes a short way, since all that is done here is on the arena's clock.
static inline bool isUsual(size_t bytes, Slot from) {
  return self.trusted > 0 && IS_WITHIN(self.call, from) && bytes <= LARGEST_BLOCK && self.servedCall == self.calls &&
         !mayBeLeftOut(from);
}

static inline __attribute__((always_inline)) void* allocate(size_t bytes, Slot from) {
  if (isUsual(bytes, from)) {
    if (hasRoom(roomFor(bytes))) return self.trusted--, bump(roomFor(bytes));
    if (mode == IDLE) return self.trusted--, __libc_malloc(bytes);
  }
  return allocateSlowly(bytes, from);
}

static void* allocateAligned(size_t alignment, size_t bytes, Slot from) {
  if (!isWatching()) return __libc_memalign(alignment, bytes);
  const bool fits = alignment <= WIDEST_ALIGNMENT && __builtin_popcountl(alignment) == 1;
  void* block = fits ? fromArena(bytes, alignment < ALIGNMENT ? ALIGNMENT : alignment, from) : NULL;
  return block ? block : recorded(__libc_memalign(alignment, bytes), bytes, from);
}

__attribute__((noinline)) static void releaseRecorded(void* block, Slot from) {
  if (block && isWatching()) recordDeath(block, from);
  __libc_free(block);
}

static inline __attribute__((always_inline)) void release(void* block, Slot from) {
  if (isOurs(block)) {
    Chunk* chunk = &chunks[((uintptr_t)block - (uintptr_t)region) / CHUNK_BYTES];
    if (__atomic_load_n(&chunk->owner, __ATOMIC_RELAXED) == &self) chunk->live--;
    else __atomic_fetch_add(&chunk->freedByOthers, 1, __ATOMIC_RELEASE);
  } else if (mode == RECORD) {
    releaseRecorded(block, from);
  } else {
    __libc_free(block);
  }
}

EXPORTED void* malloc(size_t bytes) { return allocate(bytes, CALLER); }

EXPORTED void free(void* block) { release(block, CALLER); }

EXPORTED void* calloc(size_t count, size_t each) {
  size_t bytes;
  if (__builtin_mul_overflow(count, each, &bytes)) return __libc_calloc(count, each);
  if (isUsual(bytes, CALLER)) {
    if (hasRoom(roomFor(bytes))) return self.trusted--, memset(bump(roomFor(bytes)), 0, bytes);
    if (mode == IDLE) return self.trusted--, __libc_calloc(count, each);
  }
  if (!isWatching()) return __libc_calloc(count, each);
  void* block = fromArena(bytes, ALIGNMENT, CALLER);
  return block ? memset(block, 0, bytes) : recorded(__libc_calloc(count, each), bytes, CALLER);
}

EXPORTED void* memalign(size_t alignment, size_t bytes) { return allocateAligned(alignment, bytes, CALLER); }

EXPORTED void* aligned_alloc(size_t alignment, size_t bytes) { return allocateAligned(alignment, bytes, CALLER); }

EXPORTED int posix_memalign(void** place, size_t alignment, size_t bytes) {
  if (alignment < WORD || __builtin_popcountl(alignment) != 1) return EINVAL;
  void* block = allocateAligned(alignment, bytes, CALLER);
  if (block) *place = block;
  return block ? 0 : ENOMEM;
}

EXPORTED void* realloc(void* block, size_t bytes) {
  if (!block) return allocate(bytes, CALLER);
  if (bytes == 0) return release(block, CALLER), NULL;
  if (!isOurs(block))
    return mode == RECORD && isWatching() ? recordResize(block, bytes, CALLER) : __libc_realloc(block, bytes);
  const size_t had = *sizeOf(block);
  if (bytes <= had) return block;
  // The newest block grows where it is.
  char* start = (char*)sizeOf(block);
  if ((char*)block + had == self.top && bytes <= LARGEST_BLOCK && roomFor(bytes) <= (size_t)(self.end - start)) {
    self.top = start + roomFor(bytes);
    *sizeOf(block) = roomFor(bytes) - WORD;
    return block;
  }
  void* moved = allocate(bytes, CALLER);
  if (moved) memcpy(moved, block, had), release(block, CALLER);
  return moved;
}

EXPORTED size_t malloc_usable_size(void* block) {
  static size_t (*usable)(void*);
  if (isOurs(block)) return *sizeOf(block);
  size_t (*known)(void*) = __atomic_load_n(&usable, __ATOMIC_RELAXED);
  if (!known) known = (size_t(*)(void*))dlsym(RTLD_NEXT, "malloc_usable_size");
  __atomic_store_n(&usable, known, __ATOMIC_RELAXED);
  return known(block);
}
