// Knows when a thread is inside the chosen function. A jump over the function's first bytes tells of each call. Nothing
// tells of its end: the call lasts while its return address is on the stack. So exceptions and longjmp need no care.
#include "try.h"

#include <link.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

Place scope;
bool hasScope;

enum { JUMP = 0xe9, CALL = 0xe8, JUMP_BYTES = 5 };

// These two run between a caller and its callee, so they must leave the vector registers alone.
__attribute__((target("general-regs-only"))) static void begin(Slot slot) {
  self.call.slot = slot;
  self.call.returnsTo = *slot;
  self.nested.slot = NULL;
  self.calls++;
  if (mode == RECORD) recordCall();
}

__attribute__((used, target("general-regs-only"))) static void noteCall(Slot slot) {
  if (!IS_WITHIN(self.call, slot + 1)) {
    begin(slot);
  } else if (!IS_WITHIN(self.nested, slot + 1)) {
    self.nested.slot = slot;
    self.nested.returnsTo = *slot;
  }
}

// Keeps the registers that may hold arguments. Above them lie its own return address and the scope's.
__attribute__((visibility("hidden"))) void onEntry(void);
__asm__(
    ".pushsection .text\n.type onEntry, @function\nonEntry:\n"
    "push %rax; push %rdi; push %rsi; push %rdx; push %rcx; push %r8; push %r9; push %r10\n"
    "lea 72(%rsp), %rdi; call noteCall\n"
    "pop %r10; pop %r9; pop %r8; pop %rcx; pop %rdx; pop %rsi; pop %rdi; pop %rax; ret\n"
    ".popsection");

static int findModule(struct dl_phdr_info* module, size_t size, void* found) {
  (void)size;
  if (moduleId(module->dlpi_name) != scope.module) return 0;
  *(uintptr_t*)found = module->dlpi_addr + scope.function;
  return 1;
}

// A page that a jump of 32 bits can reach. It lies below, since the heap grows above the program.
static uint8_t* pageNear(uintptr_t address, size_t page) {
  enum { STEP = 1 << 20, FARTHEST = 1 << 30 };
  for (uintptr_t gap = STEP; gap < FARTHEST && gap < address; gap += STEP) {
    void* wanted = (void*)((address - gap) / page * page);
    void* got = mmap(wanted, page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (got == wanted) return got;
    if (got != MAP_FAILED) munmap(got, page);
  }
  return NULL;
}

static void writeJump(uint8_t* at, const uint8_t* target) {
  const int32_t distance = (int32_t)(target - (at + JUMP_BYTES));
  at[0] = JUMP;
  memcpy(at + 1, &distance, sizeof distance);
}

// The page:  [ address of onEntry ] [ call through it ] [ code ] [ jump back ]
// `distances` are the places in the code that are relative to the instruction pointer, as if it lay at the function's start.
bool hookScope(size_t replaced, const uint8_t* code, size_t length, const uint32_t* distances, size_t count) {
  static const uint8_t CALL_THROUGH[] = {0xff, 0x15, 0xf2, 0xff, 0xff, 0xff};
  const size_t page = sysconf(_SC_PAGESIZE);
  uintptr_t address = 0;
  uint8_t* near = dl_iterate_phdr(findModule, &address) ? pageNear(address, page) : NULL;
  if (!near) return false;
  void (*const hook)(void) = onEntry;
  uint8_t *function = (uint8_t*)address, *entry = near + sizeof hook, *moved = entry + sizeof CALL_THROUGH;
  memcpy(near, (const void*)&hook, sizeof hook);
  memcpy(entry, CALL_THROUGH, sizeof CALL_THROUGH);
  memcpy(moved, code, length);
  for (size_t index = 0; index < count; index++) {
    int32_t distance;
    memcpy(&distance, moved + distances[index], sizeof distance);
    distance += (int32_t)(function - moved);
    memcpy(moved + distances[index], &distance, sizeof distance);
  }
  writeJump(moved + length, function + replaced);
  uint8_t* first = function - address % page;
  const size_t span = function + JUMP_BYTES - first;
  if (mprotect(near, page, PROT_READ | PROT_EXEC) != 0 || mprotect(first, span, PROT_READ | PROT_WRITE | PROT_EXEC) != 0)
    return false;
  writeJump(function, entry);
  hasScope = true;
  return mprotect(first, span, PROT_READ | PROT_EXEC) == 0;
}

bool isReallyInside(Slot from) {
  Path path;
  Meeting meeting;
  // The return address of a call that is over may survive in a buffer that nobody has written to.
  while ((meeting = walk(from, self.call.slot, &path)) == PASSED) {
    self.call.slot = NULL;
    if (!IS_WITHIN(self.nested, from)) return false;
    begin(self.nested.slot);
  }
  if (meeting == LOST) return false;
  // A direct call leads to the scope every time, even if that has since jumped to another function. An indirect one may not.
  const bool isScope = path.length > 0 && path.places[0].module == scope.module && path.places[0].function == scope.function;
  return isScope || ((const uint8_t*)self.call.returnsTo)[-JUMP_BYTES] == CALL;
}
