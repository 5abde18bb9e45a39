// The document that the JSON programs read.
#pragma once
#include <stdio.h>

static inline const char* ordersAsJson(void) {
  static char text[1 << 16];
  char* end = text + sprintf(text, "[");
  for (int order = 0; order < 200; order++)
    end += sprintf(end, "%s{\"id\":%d,\"customer\":\"customer number %d\",\"paid\":true,\"tags\":[\"new\",\"gift\"],\"item\":{\"name\":\"a long name of an item\",\"count\":%d}}",
                   order ? "," : "", order, order * 7, order % 5);
  sprintf(end, "]");
  return text;
}
