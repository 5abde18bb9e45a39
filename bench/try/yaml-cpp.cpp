// Reads a configuration, again and again, with yaml-cpp. That builds its patterns at their first use, and keeps them.
#include <yaml-cpp/yaml.h>

#include <cstdio>

#include "scratch-new.hpp"

[[gnu::always_inline]] inline long portsIn(const std::string& text) {
  long sum = 0;
  for (const auto& service : YAML::Load(text)) sum += service["port"].as<int>();
  return sum;
}

[[gnu::noinline]] long configure(const std::string& text) {
  const Scratch scratch;
  return portsIn(text);
}

int main(int count, char** words) {
  std::string text;
  for (int service = 0; service < 40; service++)
    text += "- name: service " + std::to_string(service) + "\n  port: " + std::to_string(8000 + service) + "\n  tags: [web, \"inner\"]\n";
#ifdef ARENA
  // So that the patterns are on the heap.
  portsIn(text);
#endif
  long sum = 0;
  for (int left = count > 1 ? atoi(words[1]) : 1; left > 0; left--) sum += configure(text);
  std::printf("%ld\n", sum);
}
