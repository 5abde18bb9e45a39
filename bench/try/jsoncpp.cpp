// Adds up the orders in a document with jsoncpp, on two threads.
#include <json/json.h>

#include <cstring>
#include <thread>

#include "orders.h"
#include "scratch-new.hpp"

[[gnu::noinline]] long handle(const char* text) {
  const Scratch scratch;
  Json::Value orders;
  const std::unique_ptr<Json::CharReader> reader(Json::CharReaderBuilder().newCharReader());
  reader->parse(text, text + std::strlen(text), &orders, nullptr);
  long sum = 0;
  for (const Json::Value& order : orders) sum += order["item"]["count"].asInt();
  return sum;
}

int main(int count, char** words) {
  const char* text = ordersAsJson();
  const int requests = count > 1 ? atoi(words[1]) : 1;
  long sums[2] = {};
  const auto serve = [&](int thread) {
    long sum = 0;
    for (int request = 0; request < requests; request++) sum += handle(text);
    sums[thread] = sum;
  };
  std::thread other(serve, 1);
  serve(0);
  other.join();
  printf("%ld\n", sums[0] + sums[1]);
}
