// A spreadsheet that parses one formula after another into a tree, and keeps some of the results.
// With -DARENA the trees come from an arena that is reset for each formula. Usage: formulas COUNT
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <memory_resource>
#include <random>
#include <unordered_map>

#ifdef ARENA
static char space[1 << 16];
static std::pmr::monotonic_buffer_resource arena(space, sizeof space);
#endif

struct Term {
  unsigned value = 0;
  std::unique_ptr<Term> left, right;
#ifdef ARENA
  static void* operator new(std::size_t bytes) { return arena.allocate(bytes); }
  static void operator delete(void*) {}
#endif
};

static std::minstd_rand typist;
static std::unordered_map<unsigned, unsigned> results;

[[gnu::noinline]] std::unique_ptr<Term> parseNumber() {
  auto number = std::make_unique<Term>();
  number->value = typist() % 100;
  return number;
}

[[gnu::noinline]] std::unique_ptr<Term> parseSum(int depth) {
  auto sum = std::make_unique<Term>();
  sum->left = depth > 0 ? parseSum(depth - 1) : parseNumber();
  sum->right = depth > 0 && typist() % 4 > 0 ? parseSum(depth - 1) : parseNumber();
  return sum;
}

unsigned evaluate(const Term& term) { return term.left ? evaluate(*term.left) + evaluate(*term.right) : term.value; }

[[gnu::noinline]] void remember(unsigned value) {
  results.erase(typist() % 1000);
  results[typist() % 1000] = value;
}

[[gnu::noinline]] void calculate() {
#ifdef ARENA
  arena.release();
#endif
  const auto unit = parseNumber();
  const auto formula = parseSum(4);
  remember(evaluate(*unit) * evaluate(*formula));
}

int main(int, char** words) {
  for (long count = std::strtol(words[1], nullptr, 10); count > 0; count--) calculate();
  unsigned sum = 0;
  for (const auto& [cell, value] : results) sum += value;
  std::printf("%zu results, which add up to %u\n", results.size(), sum);
}
