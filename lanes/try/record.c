// Counts the blocks of each call path, and how they die. The counts lie in a mapped file, so they are whole however the
// program ends. harness/try/recording.ts reads that file.
#include "try.h"

#include <fcntl.h>
#include <pthread.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { FILE_BYTES = 1 << 26, MOST_MODULES = 512, NAME_BYTES = 1016, BUCKETS = 1 << 21 };

typedef struct {
  // Some blocks stay with glibc under any arena: the huge ones, and older ones that are resized.
  uint64_t hash, blocks, unserved;
  // With a scope: those that died in the call that made them, and the calls that left others behind.
  uint64_t diedInCall, leavingCalls;
  // How far below the scope's return address they are allocated, and in which call of a thread an arena could last serve one.
  uint64_t depth, lastCall;
  uint64_t length;
  // Without one: `died` counts the blocks for which this was the innermost function both at their birth and their death.
  struct {
    Place place;
    uint32_t died;
  } frames[];
} Tally;

typedef struct {
  uint64_t usedBytes, blocks, untallied, calls, mostCallBytes, modules;
  // Blocks that cannot be followed.
  uint64_t inChildren, onOtherStacks;
  struct {
    uint64_t id;
    char name[NAME_BYTES];
  } module[MOST_MODULES];
} Header;

// An entry of any table: a tally by its hash, a live block by its address, or how many live blocks one call has in a tally.
typedef struct Entry {
  struct Entry* next;
  uint64_t key, call, live;
  Tally* tally;
} Entry;

static Header* file;
static Entry *tallies[BUCKETS], *blocks[BUCKETS], *shares[BUCKETS];
static uint64_t callsWithBlocks;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

// A forked child only counts its blocks, since it shares the file but not the lock.
static bool isChild;
static void enterChild(void) { isChild = true; }

// Only the first process records, if the program starts itself again.
bool startRecording(const char* path) {
  const int descriptor = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  if (descriptor < 0) return false;
  file = ftruncate(descriptor, FILE_BYTES) == 0 ? mmap(NULL, FILE_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0)
                                                : MAP_FAILED;
  close(descriptor);
  if (file == MAP_FAILED) return false;
  file->usedBytes = sizeof(Header);
  return pthread_atfork(NULL, NULL, enterChild) == 0;
}

void recordModule(uint32_t id, const char* name) {
  pthread_mutex_lock(&lock);
  size_t index = 0;
  while (index < file->modules && file->module[index].id != id) index++;
  if (index == file->modules && index < MOST_MODULES) {
    file->module[file->modules++].id = id;
    memcpy(file->module[index].name, name, strnlen(name, NAME_BYTES - 1));
  }
  pthread_mutex_unlock(&lock);
}

__attribute__((target("general-regs-only"))) void recordCall(void) {
  if (!isChild) __atomic_fetch_add(&file->calls, 1, __ATOMIC_RELAXED);
}

static Entry** find(Entry** table, uint64_t key) {
  Entry** link = &table[key * 0x9e3779b97f4a7c15U >> 43];
  while (*link && (*link)->key != key) link = &(*link)->next;
  return link;
}

static void put(Entry** table, Entry entry) {
  Entry** link = find(table, entry.key);
  entry.next = *link ? (*link)->next : NULL;
  if (!*link) *link = __libc_malloc(sizeof entry);
  if (*link) **link = entry;
}

// Its tally is null if the block is unknown.
static Entry takeBlock(void* block) {
  pthread_mutex_lock(&lock);
  Entry **link = find(blocks, (uintptr_t)block), *found = *link;
  const Entry entry = found ? *found : (Entry){0};
  if (found) *link = found->next;
  pthread_mutex_unlock(&lock);
  __libc_free(found);
  return entry;
}

static Tally* tallyOf(const Path* path, Slot from) {
  const Entry* known = *find(tallies, path->hash);
  if (known) return known->tally;
  Tally* tally = (Tally*)((char*)file + file->usedBytes);
  const size_t bytes = sizeof *tally + path->length * sizeof tally->frames[0];
  if (file->usedBytes + bytes > FILE_BYTES) return NULL;
  *tally = (Tally){.hash = path->hash, .depth = hasScope ? self.call.slot - from : 0, .length = path->length};
  for (size_t at = 0; at < path->length; at++) tally->frames[at].place = path->places[at];
  file->usedBytes += bytes;
  put(tallies, (Entry){.key = path->hash, .tally = tally});
  return tally;
}

static bool isInside(Slot from) { return IS_WITHIN(self.call, from) && isReallyInside(from); }
static bool isOfThisCall(const Entry* block) { return block->call == self.callId && self.servedCall == self.calls; }

// Counts a block that the running call has made or freed. The lock is held.
static void changeShare(Tally* tally, int change) {
  const uint64_t key = tally->hash + self.callId;
  Entry **link = find(shares, key), *share = *link;
  if (!share) {
    put(shares, (Entry){.key = key, .live = 1});
    tally->leavingCalls++;
  } else if ((share->live += change) == 0) {
    *link = share->next;
    __libc_free(share);
    tally->leavingCalls--;
  }
}

// The lock is held.
static void charge(size_t bytes) {
  self.callBytes += (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
  if (self.callBytes > file->mostCallBytes) file->mostCallBytes = self.callBytes;
}

static void noteBirth(void* block, size_t bytes, bool isServed, Slot from) {
  if (isChild || from < self.stackBottom || from >= self.stackTop) {
    __atomic_fetch_add(isChild ? &file->inChildren : &file->onOtherStacks, 1, __ATOMIC_RELAXED);
    return;
  }
  if (hasScope && !isInside(from)) return;
  Path path;
  walk(from, hasScope ? self.call.slot : NULL, &path);
  pthread_mutex_lock(&lock);
  if (self.servedCall != self.calls) {
    self.servedCall = self.calls;
    self.callId = ++callsWithBlocks;
    self.callBytes = 0;
  }
  charge(bytes);
  file->blocks++;
  Tally* tally = tallyOf(&path, from);
  if (tally) {
    tally->blocks++;
    if (!isServed) tally->unserved++;
    else if (self.calls > tally->lastCall) tally->lastCall = self.calls;
    if (hasScope) changeShare(tally, 1);
    put(blocks, (Entry){.key = (uintptr_t)block, .call = self.callId, .tally = tally});
  } else {
    file->untallied++;
  }
  pthread_mutex_unlock(&lock);
}

void recordBirth(void* block, size_t bytes, Slot from) { noteBirth(block, bytes, bytes <= LARGEST_BLOCK, from); }

// How many functions two paths have in common, each called from the same place.
static size_t sharedBy(const Tally* birth, const Path* death) {
  size_t shared = 0;
  for (; shared < birth->length && shared < death->length; shared++) {
    const Place one = birth->frames[shared].place, other = death->places[shared];
    if (one.module != other.module || one.function != other.function) break;
    if (one.offset != other.offset) return shared + 1;
  }
  return shared;
}

void recordDeath(void* block, Slot from) {
  const Entry entry = isChild ? (Entry){0} : takeBlock(block);
  if (!entry.tally) return;
  if (hasScope) {
    if (!isInside(from) || !isOfThisCall(&entry)) return;
    pthread_mutex_lock(&lock);
    entry.tally->diedInCall++;
    changeShare(entry.tally, -1);
    pthread_mutex_unlock(&lock);
    return;
  }
  Path path;
  walk(from, NULL, &path);
  const size_t shared = sharedBy(entry.tally, &path);
  if (shared > 0) __atomic_fetch_add(&entry.tally->frames[shared - 1].died, 1, __ATOMIC_RELAXED);
}

// A block that is resized goes on with the same life. To a call that did not make it, it is a new one, which may escape.
void* recordResize(void* block, size_t bytes, Slot from) {
  if (isChild) return __libc_realloc(block, bytes);
  Entry entry = takeBlock(block);
  void* moved = __libc_realloc(block, bytes);
  if (hasScope && !(isInside(from) && entry.tally && isOfThisCall(&entry))) {
    if (moved) noteBirth(moved, bytes, false, from);
  } else if (entry.tally) {
    entry.key = (uintptr_t)(moved ? moved : block);
    pthread_mutex_lock(&lock);
    charge(bytes);
    put(blocks, entry);
    pthread_mutex_unlock(&lock);
  }
  return moved;
}
