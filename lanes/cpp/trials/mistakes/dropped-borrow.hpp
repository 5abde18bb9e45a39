// Frees a node that it only borrowed.
#pragma once
#include "../support.hpp"

namespace ownbench::trials::dropped_borrow {

template <class P> int program() {
  auto list = make<P>();
  list->next = make<P>();
  Item<P>* borrowed = &*list->next;
  // As in `delete p.get()`.
  if constexpr (std::is_pointer_v<Owner<P>> && P::freesEachNode) drop<P>(borrowed);
  else delete borrowed;
  const int value = laterOn<P>([&]() -> int { return list->next->value; });
  drop<P>(list);
  return value;
}

}  // namespace ownbench::trials::dropped_borrow
