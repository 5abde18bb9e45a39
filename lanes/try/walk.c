// Walks the stack quickly. The compiler's unwinder takes a microsecond for a few frames, so it is asked only once about
// each return address. From then on, the size of that frame leads to the next return address.
#include "try.h"

#include <link.h>
#include <sys/mman.h>
#include <unwind.h>

enum { KNOWN = 1 << 14, DEEPEST = 1 << 12 };
// In the place of a frame's size.
enum { UNKNOWN = 0, VARIES = -1, OUTERMOST = -2 };

typedef struct {
  uintptr_t address;
  Place place;
  int32_t words;
} Frame;

struct Walker {
  size_t known, depth;
  Slot from, until, last;
  Frame* lastFrame;
  Meeting meeting;
  Frame frames[KNOWN];
  // The innermost first.
  Place places[DEEPEST];
};

uint32_t moduleId(const char* name) {
  uint32_t hash = 2166136261U;
  for (; *name; name++) hash = (hash ^ (uint8_t)*name) * 16777619U;
  return hash;
}

static Frame* frameAt(Walker* walker, uintptr_t address) {
  size_t index = address * 0x9e3779b97f4a7c15U >> 50;
  while (walker->frames[index].address && walker->frames[index].address != address) index = (index + 1) % KNOWN;
  return &walker->frames[index];
}

typedef struct {
  Frame* frame;
  uintptr_t function;
} Query;

static int locate(struct dl_phdr_info* module, size_t size, void* given) {
  (void)size;
  const Query* query = given;
  const uintptr_t offset = query->frame->address - module->dlpi_addr;
  for (size_t index = 0; index < module->dlpi_phnum; index++) {
    const ElfW(Phdr)* segment = &module->dlpi_phdr[index];
    if (segment->p_type != PT_LOAD || offset - segment->p_vaddr > segment->p_memsz) continue;
    query->frame->place = (Place){moduleId(module->dlpi_name), offset, query->function - module->dlpi_addr};
    if (mode == RECORD) recordModule(query->frame->place.module, module->dlpi_name);
    return 1;
  }
  return 0;
}

// Says whether the walk ends at this slot.
static bool reach(Walker* walker, Slot slot) {
  if (walker->until && slot >= walker->until) walker->meeting = slot == walker->until ? MET : PASSED;
  return walker->meeting != LOST || walker->depth == DEEPEST;
}

static void noteSize(Frame* frame, int32_t words) {
  if (frame) frame->words = frame->words == UNKNOWN || frame->words == words ? words : VARIES;
}

static _Unwind_Reason_Code learn(struct _Unwind_Context* context, void* given) {
  Walker* walker = given;
  const uintptr_t address = _Unwind_GetIP(context);
  const Slot slot = (Slot)_Unwind_GetCFA(context) - 1;
  if (!address || slot < walker->from) return _URC_NO_REASON;
  // Above a signal handler, the address does not lie where a call would have put it.
  const bool isCall = slot > walker->last && slot < self.stackTop && *slot == address;
  noteSize(walker->lastFrame, isCall ? (int32_t)(slot - walker->last) : VARIES);
  walker->lastFrame = NULL;
  if (reach(walker, slot) || walker->known == KNOWN - 1) return _URC_NORMAL_STOP;
  Frame* frame = frameAt(walker, address);
  if (!frame->address) {
    walker->known++;
    frame->address = address;
    dl_iterate_phdr(locate, &(Query){frame, _Unwind_GetRegionStart(context)});
  }
  walker->places[walker->depth++] = frame->place;
  walker->last = slot;
  walker->lastFrame = frame;
  return _URC_NO_REASON;
}

// Says whether what is known was enough.
static bool follow(Walker* walker) {
  walker->depth = 0;
  for (Slot slot = walker->from; slot < self.stackTop;) {
    if (reach(walker, slot)) return true;
    const Frame* frame = frameAt(walker, *slot);
    if (frame->words == UNKNOWN || frame->words == VARIES) return false;
    walker->places[walker->depth++] = frame->place;
    if (frame->words == OUTERMOST) return true;
    slot += frame->words;
  }
  return false;
}

static void shorten(const Walker* walker, Path* path) {
  for (size_t depth = walker->depth; depth-- > 0;) {
    const Place place = walker->places[depth];
    size_t at = 0;
    while (at < path->length && (path->places[at].function != place.function || path->places[at].module != place.module)) at++;
    if (at == LONGEST_PATH) at--;
    path->places[at] = place;
    path->length = at + 1;
  }
  for (size_t at = 0; at < path->length; at++) {
    path->hash = (path->hash ^ ((uint64_t)path->places[at].module << 32 | path->places[at].offset)) * 0x9e3779b97f4a7c15U;
    path->hash ^= path->hash >> 29;
  }
}

Meeting walk(Slot from, Slot until, Path* path) {
  path->length = path->hash = 0;
  if (from < self.stackBottom || from >= self.stackTop) return LOST;
  if (!self.walker) {
    void* made = mmap(NULL, sizeof(Walker), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (made == MAP_FAILED) return LOST;
    self.walker = made;
  }
  Walker* walker = self.walker;
  walker->from = from;
  walker->until = until;
  walker->meeting = LOST;
  if (!follow(walker)) {
    // A table that fills up gets slow, so it starts again.
    if (walker->known > KNOWN / 2) return forgetWalker(), walk(from, until, path);
    walker->depth = 0;
    walker->last = NULL;
    walker->lastFrame = NULL;
    self.isBusy = true;
    _Unwind_Backtrace(learn, walker);
    self.isBusy = false;
    noteSize(walker->lastFrame, OUTERMOST);
  }
  shorten(walker, path);
  return walker->meeting;
}

void forgetWalker(void) {
  if (self.walker) munmap(self.walker, sizeof(Walker));
  self.walker = NULL;
}
