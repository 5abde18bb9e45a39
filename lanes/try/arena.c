// malloc and its kin, with an arena for each thread while that is inside the scope.
//
// As a real arena does, it uses no memory twice within one call. Each chunk also counts its live blocks, and the next call
// uses only the chunks that are empty. So a block that outlives its call pins a chunk, and corrupts nothing.
// Aligned and huge blocks stay with glibc.
//
//     a chunk:  [ 8 unused ] [ size ] [ block ... ] [ size ] [ block ... ]      blocks are aligned to 16
#include "try.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>
#include <sys/mman.h>

// The return address of the function that this stands in.
#define CALLER ((Slot)__builtin_frame_address(0) + 1)

enum { CHUNK_BYTES = 1 << 18, CHUNKS = 1 << 13, LARGEST_BLOCK = CHUNK_BYTES / 2, WORD = sizeof(size_t), ALIGNMENT = 16 };
enum { DEPTHS = 1 << 10, MOST_LEFT_OUT = 1 << 16, CHECK_EVERY = 256 };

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

// For each depth, how many more blocks are to be left out. Only there must an allocation look at its path.
static long stillOut[DEPTHS];
static uint64_t pathsOut[MOST_LEFT_OUT];
static size_t pathCount;

static uint64_t* placeOfPath(uint64_t hash) {
  size_t index = hash % MOST_LEFT_OUT;
  while (pathsOut[index] && pathsOut[index] != hash) index = (index + 1) % MOST_LEFT_OUT;
  return &pathsOut[index];
}

void leaveOut(uint64_t hash, size_t depth, long blocks) {
  if (pathCount++ >= MOST_LEFT_OUT / 2) return;
  *placeOfPath(hash) = hash;
  stillOut[depth % DEPTHS] += blocks;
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

__attribute__((noinline)) static bool isLeftOut(Slot from, long* still) {
  Path path;
  walk(from, self.slot, &path);
  if (!*placeOfPath(path.hash)) return false;
  __atomic_fetch_sub(still, 1, __ATOMIC_RELAXED);
  return true;
}

__attribute__((noinline)) static bool passesCheck(Slot from) {
  const bool isInside = isReallyInside(from);
  if (!isInside) self.sharesCallSite = true;
  return isInside;
}

// The return address may only seem to be there, so now and then the stack is walked. After one surprise it always is.
static inline bool belongsInArena(size_t bytes, Slot from) {
  if (!seemsInside(from) || bytes > LARGEST_BLOCK) return false;
  if ((self.sharesCallSite || ++self.checks % CHECK_EVERY == 0) && !passesCheck(from)) return false;
  long* still = &stillOut[(size_t)(self.slot - from) % DEPTHS];
  return __atomic_load_n(still, __ATOMIC_RELAXED) <= 0 || !isLeftOut(from, still);
}

static inline bool isWatching(void) {
  if (mode == OFF || self.isBusy) return false;
  if (!self.stackTop) meetThread();
  return !self.isBusy;
}

// Null if the block is for glibc.
static inline void* fromArena(size_t bytes, Slot from) {
  if (mode == RECORD || !belongsInArena(bytes, from) || mode == IDLE) return NULL;
  if (self.servedCall != self.calls) reset();
  const size_t room = roomFor(bytes);
  if ((size_t)(self.end - self.top) < room && !nextChunk()) return NULL;
  char* block = self.top + WORD;
  *sizeOf(block) = room - WORD;
  self.top += room;
  self.current->live++;
  return block;
}

static inline void* recorded(void* block, size_t bytes, Slot from) {
  if (mode == RECORD && block) recordBirth(block, bytes, from);
  return block;
}

static inline __attribute__((always_inline)) void* allocate(size_t bytes, Slot from) {
  if (!isWatching()) return __libc_malloc(bytes);
  void* block = fromArena(bytes, from);
  return block ? block : recorded(__libc_malloc(bytes), bytes, from);
}

static inline __attribute__((always_inline)) void release(void* block, Slot from) {
  if (isOurs(block)) {
    Chunk* chunk = &chunks[((char*)block - region) / CHUNK_BYTES];
    if (__atomic_load_n(&chunk->owner, __ATOMIC_RELAXED) == &self) chunk->live--;
    else __atomic_fetch_add(&chunk->freedByOthers, 1, __ATOMIC_RELEASE);
    return;
  }
  if (mode == RECORD && block && isWatching()) recordDeath(block, from);
  __libc_free(block);
}

EXPORTED void* malloc(size_t bytes) { return allocate(bytes, CALLER); }

EXPORTED void free(void* block) { release(block, CALLER); }

EXPORTED void* calloc(size_t count, size_t each) {
  size_t bytes;
  if (__builtin_mul_overflow(count, each, &bytes) || !isWatching()) return __libc_calloc(count, each);
  void* block = fromArena(bytes, CALLER);
  return block ? memset(block, 0, bytes) : recorded(__libc_calloc(count, each), bytes, CALLER);
}

EXPORTED void* realloc(void* block, size_t bytes) {
  if (!block) return allocate(bytes, CALLER);
  if (bytes == 0) return release(block, CALLER), NULL;
  if (!isOurs(block)) return mode == RECORD && isWatching() ? recordResize(block, bytes) : __libc_realloc(block, bytes);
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
