// The library that `ownbench try` preloads. It takes the place of malloc in an unchanged program, and either records what
// the program allocates, or gives one function an arena. It needs x86-64 and glibc.
#pragma once
#define _GNU_SOURCE
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define EXPORTED __attribute__((visibility("default")))

#pragma GCC visibility push(hidden)

typedef enum {
  OFF,
  RECORD,
  // Everything but the arena itself, which shows what this library costs.
  IDLE,
  ARENA,
} Mode;

extern Mode mode;

// The place on the stack of a return address.
typedef const uintptr_t* Slot;

// A return address. Its module is a hash of the file's name and the rest are offsets, so all are the same in every run.
typedef struct {
  uint32_t module, offset, function;
} Place;

typedef struct Chunk Chunk;
typedef struct Walker Walker;

// A call of the scope. It seems to last for as long as `slot` holds `returnsTo`.
typedef struct {
  Slot slot;
  uintptr_t returnsTo;
} Call;

typedef struct {
  // The outermost call, and the outermost of those that seemed to be within it.
  Call call, nested;
  uint64_t calls;
  Slot stackBottom, stackTop;
  // Set while this library works, so that its own allocations go straight to glibc.
  bool isBusy;
  // So many more blocks may be served before the stack is walked again, and so many must each have a walk first.
  uint32_t trusted, doubted;

  // The call that the following belong to.
  uint64_t servedCall;
  char *top, *end;
  Chunk *current, *used, *spare;
  uint64_t callBytes, callId;
  Walker* walker;
} Thread;

extern _Thread_local Thread self __attribute__((tls_model("initial-exec")));

// scope.c
extern Place scope;
extern bool hasScope;
// Has the function at `scope` note each of its calls. `code` does what its first `replaced` bytes did.
bool hookScope(size_t replaced, const uint8_t* code, size_t length, const uint32_t* distances, size_t count);
// Whether a walk of the stack from here finds a call of the scope. It drops a call that it finds to be over.
bool isReallyInside(Slot from);

// A macro, since code that may use no vector registers can inline no other.
#define IS_WITHIN(call, from) \
  ((from) <= (call).slot && (call).slot < self.stackTop && (from) >= self.stackBottom && *(call).slot == (call).returnsTo)

// walk.c
enum { LONGEST_PATH = 128 };

// A call stack from the outermost function inwards. Of a function that recurses, only one call is kept.
typedef struct {
  size_t length;
  uint64_t hash;
  Place places[LONGEST_PATH];
} Path;

uint32_t moduleId(const char* name);
typedef enum { LOST, MET, PASSED } Meeting;
// Walks from one return address up to another, or to the end of the stack. It says what became of the other.
Meeting walk(Slot from, Slot until, Path* path);
void forgetWalker(void);

// record.c
bool startRecording(const char* file);
void recordModule(uint32_t id, const char* name);
void recordCall(void);
void recordBirth(void* block, size_t bytes, Slot from);
void recordDeath(void* block, Slot from);
void* recordResize(void* block, size_t bytes, Slot from);

// arena.c
enum { CHUNK_BYTES = 1 << 18, LARGEST_BLOCK = CHUNK_BYTES / 2, ALIGNMENT = 16 };
bool startArena(void);
// Until that call, leaves the blocks from the path of this hash to malloc. The depth is below the scope's return address.
void leaveOut(uint64_t hash, size_t depth, uint64_t lastCall);
void returnChunks(void);

// start.c
void meetThread(void);

#pragma GCC visibility pop

// glibc's own names for what we replace.
void* __libc_malloc(size_t bytes);
void* __libc_calloc(size_t count, size_t bytes);
void* __libc_realloc(void* block, size_t bytes);
void* __libc_memalign(size_t alignment, size_t bytes);
void __libc_free(void* block);
