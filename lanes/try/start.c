// Reads the job that $OWNBENCH_TRY names, as the library is loaded. Its lines are:
//
//     program PATH                              other programs, which this one may start, are left alone
//     scope OFFSET REPLACED CODE N DISTANCE... MODULE
//     out HASH DEPTH LAST_CALL                  a path whose blocks outlive the call
//     record FILE | idle | arena                the last line
#include "try.h"

#include <dlfcn.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

Mode mode = OFF;
_Thread_local Thread self;

static pthread_key_t atThreadEnd;

typedef int Getattr(pthread_t, pthread_attr_t*);

// It is first asked for as the library starts, since dlsym takes the loader's lock.
static Getattr* realGetattr(void) {
  static Getattr* real;
  if (!real) real = (Getattr*)dlsym(RTLD_NEXT, "pthread_getattr_np");
  return real;
}

static void partWithThread(void* unused) {
  (void)unused;
  self.isBusy = true;
  returnChunks();
  forgetWalker();
}

// glibc's allocates while it holds the thread's lock. If that were the thread's first block, `meetThread` would wait for ever.
EXPORTED int pthread_getattr_np(pthread_t thread, pthread_attr_t* attributes) {
  const bool wasBusy = self.isBusy;
  self.isBusy = true;
  const int error = realGetattr()(thread, attributes);
  self.isBusy = wasBusy;
  return error;
}

void meetThread(void) {
  pthread_attr_t attributes;
  void* bottom = NULL;
  size_t bytes = 0;
  self.isBusy = true;
  if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
    pthread_attr_getstack(&attributes, &bottom, &bytes);
    pthread_attr_destroy(&attributes);
  }
  self.stackBottom = bottom;
  self.stackTop = (Slot)((char*)bottom + bytes);
  pthread_setspecific(atThreadEnd, &self);
  // A thread whose stack is unknown keeps to malloc.
  self.isBusy = bytes == 0;
}

static bool readScope(char* text) {
  enum { MOST_CODE = 128, MOST_DISTANCES = 8 };
  uint8_t code[MOST_CODE];
  uint32_t distances[MOST_DISTANCES];
  size_t length = 0;
  scope.function = strtoul(text, &text, 10);
  const size_t replaced = strtoul(text, &text, 10);
  for (text++; *text != ' ' && length < MOST_CODE; text += 2) code[length++] = strtoul((char[]){text[0], text[1], 0}, NULL, 16);
  const size_t count = strtoul(text, &text, 10);
  if (count > MOST_DISTANCES) return false;
  for (size_t index = 0; index < count; index++) distances[index] = strtoul(text, &text, 10);
  scope.module = strtoul(text, NULL, 10);
  return hookScope(replaced, code, length, distances, count);
}

static void readLeftOut(char* text) {
  const uint64_t hash = strtoull(text, &text, 10);
  const size_t depth = strtoul(text, &text, 10);
  leaveOut(hash, depth, strtoull(text, NULL, 10));
}

// Notes in a file beside the job which programs have run, and whether the scope could be hooked.
static void tell(const char* job, const char* word, const char* text) {
  char path[PATH_MAX];
  FILE* log = snprintf(path, sizeof path, "%s.log", job) < (int)sizeof path ? fopen(path, "ae") : NULL;
  if (!log) return;
  (void)fprintf(log, "%s %s\n", word, text);
  (void)fclose(log);
}

static char* after(char* line, const char* keyword) {
  return strncmp(line, keyword, strlen(keyword)) == 0 ? line + strlen(keyword) : NULL;
}

static Mode readJob(const char* path, FILE* job) {
  char line[PATH_MAX + 16], own[PATH_MAX] = {0};
  if (readlink("/proc/self/exe", own, sizeof own - 1) < 0) return OFF;
  while (fgets(line, sizeof line, job)) {
    line[strcspn(line, "\n")] = 0;
    char *program = after(line, "program "), *hooked = after(line, "scope ");
    char *out = after(line, "out "), *file = after(line, "record ");
    if (program && strcmp(program, own) != 0) return tell(path, "started", own), OFF;
    if (hooked && !readScope(hooked)) return tell(path, "unhooked", own), OFF;
    if (out) readLeftOut(out);
    if (file) return startRecording(file) ? RECORD : OFF;
    if (after(line, "idle")) return IDLE;
    if (after(line, "arena")) return startArena() ? ARENA : (tell(path, "unhooked", own), OFF);
  }
  return OFF;
}

__attribute__((constructor)) static void start(void) {
  realGetattr();
  const char* path = getenv("OWNBENCH_TRY");
  FILE* job = path ? fopen(path, "re") : NULL;
  if (!job) return;
  const Mode asked = pthread_key_create(&atThreadEnd, partWithThread) == 0 ? readJob(path, job) : OFF;
  (void)fclose(job);
  mode = asked;
}
