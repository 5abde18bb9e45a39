// Adds up the orders in a document, again and again, with cJSON.
#include <cjson/cJSON.h>

#include "orders.h"
#include "scratch.h"

#ifdef ARENA
static void keep(void* block) { (void)block; }
#endif

__attribute__((noinline)) long total(const char* text) {
#ifdef ARENA
  scratchReset();
#endif
  cJSON *orders = cJSON_Parse(text), *order = NULL;
  long sum = 0;
  cJSON_ArrayForEach(order, orders) sum += cJSON_GetObjectItem(cJSON_GetObjectItem(order, "item"), "count")->valueint;
  cJSON_Delete(orders);
  return sum;
}

int main(int count, char** words) {
#ifdef ARENA
  cJSON_InitHooks(&(cJSON_Hooks){scratchTake, keep});
#endif
  const char* text = ordersAsJson();
  long sum = 0;
  for (int left = count > 1 ? atoi(words[1]) : 1; left > 0; left--) sum += total(text);
  printf("%ld\n", sum);
}
