// Renders a page of Markdown, again and again, with cmark.
#include <cmark.h>
#include <stdio.h>
#include <string.h>

#include "scratch.h"

#ifdef ARENA
static void* take(size_t count, size_t each) {
  size_t* block = scratchTake(count * each + sizeof(size_t));
  *block = count * each;
  return memset(block + 1, 0, *block);
}

static void* resize(void* block, size_t bytes) {
  const size_t had = block ? ((size_t*)block)[-1] : 0;
  if (bytes <= had) return block;
  size_t* larger = scratchTake(bytes + sizeof(size_t));
  *larger = bytes;
  return block ? memcpy(larger + 1, block, had) : larger + 1;
}

static void keep(void* block) { (void)block; }

static cmark_mem memory = {take, resize, keep};
#else
static cmark_mem memory = {calloc, realloc, free};
#endif

__attribute__((noinline)) size_t render_page(const char* text) {
#ifdef ARENA
  scratchReset();
#endif
  cmark_parser* parser = cmark_parser_new_with_mem(CMARK_OPT_DEFAULT, &memory);
  cmark_parser_feed(parser, text, strlen(text));
  cmark_node* page = cmark_parser_finish(parser);
  char* html = cmark_render_html(page, CMARK_OPT_DEFAULT);
  const size_t length = strlen(html);
  memory.free(html);
  cmark_node_free(page);
  cmark_parser_free(parser);
  return length;
}

int main(int count, char** words) {
  static char text[1 << 15];
  char* end = text;
  for (int part = 0; part < 60; part++)
    end += sprintf(end, "## Part %d\n\nSome *light* and **strong** words, with `code` and a [link](/to/%d).\nA second line.\n\n- one\n- two\n\n> A quotation\n\n", part, part);
  size_t sum = 0;
  for (int left = count > 1 ? atoi(words[1]) : 1; left > 0; left--) sum += render_page(text);
  printf("%zu\n", sum);
}
