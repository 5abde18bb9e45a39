#pragma once
#include <thread>

#include "refcount.hpp"

struct RefcountAtomic : Refcount {
  static constexpr const char* name = "refcount-atomic";
  static constexpr const char* summary =
      "std::shared_ptr once a thread has been started: counts are atomic, and malloc takes its locks";
  static constexpr const char* joins = Refcount::name;

  static void start() { std::thread([] {}).join(); }
};
