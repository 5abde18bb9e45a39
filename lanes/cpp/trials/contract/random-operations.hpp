// Random programs that call every constructor, conversion and assignment of a policy's pointer, beside a model. Each
// operation is written to standard error before it runs, so that a finding can name it.
#pragma once
#include <memory>
#include <new>
#include <random>
#include <utility>
#include <vector>

#include "../support.hpp"

namespace ownbench::trials::random_operations {

constexpr int PROGRAMS = 200, STEPS = 60, VARIABLES = 4;

template <class P> struct Animal : P::template Base<Animal<P>>, Tracked {
  explicit Animal(int value) : Tracked(value) {}
  virtual ~Animal() = default;
};

struct Pet {
  virtual ~Pet() = default;
};

// It owns another, so that a conversion can come from a member of the target. Its first base makes a conversion move the address.
template <class P> struct Cat : Pet, Animal<P> {
  Own<P, Cat> next = nullptr;
  explicit Cat(int value) : Animal<P>(value) {}
};

// The model is the standard library's pointer.
struct Twin {
  static inline long live = 0;
  int value;
  std::shared_ptr<Twin> next;

  explicit Twin(int value) : value(value) { live++; }
  Twin(const Twin& other) : value(other.value), next(other.next ? std::make_shared<Twin>(*other.next) : nullptr) { live++; }
  ~Twin() { live--; }
};
using Model = std::shared_ptr<Twin>;

template <class Pointer> struct Place {
  Pointer& real;
  Model& model;
};

template <class P> class Trial {
  using Cats = Own<P, Cat<P>>;
  using Animals = Own<P, Animal<P>>;
  // A deep copy through the base would slice.
  template <class To> static constexpr bool COPIES =
      P::sharing == Sharing::alias || (P::sharing == Sharing::copy && std::is_same_v<To, Cats>);

 public:
  explicit Trial(unsigned seed) : random(seed) {}

  void run() {
    for (int step = 0; step < STEPS; step++) {
      if (below(3) == 0) operate(Place<Animals>{animal, animalModel}, "base", true);
      else operate(anyCat(), "p", false);
      verify();
    }
    begin("", "release() of every pointer");
    P::release(animal);
    animalModel = nullptr;
    for (int index = 0; index < VARIABLES; index++) {
      P::release(cats[index].real);
      cats[index].model = nullptr;
    }
    verify();
  }

 private:
  struct Variable {
    Cats real = nullptr;
    Model model;
  };

  int below(int count) { return static_cast<int>(random() % count); }

  static void begin(const char* target, const char* operation) { std::fprintf(stderr, "operation: %s%s\n", target, operation); }

  // A variable, or a link some way down its list.
  Place<Cats> anyCat() {
    Variable& variable = cats[below(VARIABLES)];
    const int steps = below(2) == 0 ? 0 : below(3);
    return down({variable.real, variable.model}, steps);
  }

  static Place<Cats> down(Place<Cats> place, int steps) {
    return steps > 0 && place.model ? down({place.real->next, place.model->next}, steps - 1) : place;
  }

  static bool owns(const Model& owner, const Model& link) { return owner && (&owner->next == &link || owns(owner->next, link)); }

  template <class To> void operate(Place<To> to, const char* name, bool converts) {
    const int choice = below(12);
    if (choice < 4) {
      begin(name, converts ? " = make<Derived>()" : " = make<T>()");
      to.real = P::template make<Cat<P>>(++values);
      to.model = std::make_shared<Twin>(values);
    } else if (choice == 4) {
      begin(name, " = nullptr");
      to.real = nullptr;
      to.model = nullptr;
    } else if (choice == 5) {
      emptyAgain(to, name);
    } else if (choice == 6) {
      fromItself(to, name);
    } else if (choice < 9 && to.model) {
      fromPlace(to, Place<Cats>{static_cast<Cat<P>&>(*to.real).next, to.model->next}, name, "its own target's member");
    } else {
      fromPlace(to, anyCat(), name, converts ? "derived" : "q");
    }
  }

  template <class To> void emptyAgain(Place<To> to, const char* name) {
    begin(name, ": destroy it, and construct an empty one");
    to.real.~To();
    if constexpr (std::is_default_constructible_v<To>) below(2) == 0 ? ::new (std::addressof(to.real)) To : ::new (std::addressof(to.real)) To(nullptr);
    else ::new (std::addressof(to.real)) To(nullptr);
    to.model = nullptr;
  }

  template <class To> void fromItself(Place<To> to, const char* name) {
    To& same = to.real;
    if constexpr (COPIES<To> && std::is_copy_assignable_v<To>) {
      if (below(2) == 0) {
        begin(name, " = itself");
        to.real = same;
        return;
      }
    }
    begin(name, " = std::move(itself)");
    to.real = std::move(same);
    // The standard lets that leave it empty.
    if (!to.real) to.model = nullptr;
  }

  template <class To> void fromPlace(Place<To> to, Place<Cats> from, const char* name, const char* source) {
    // That would make a cycle.
    if (&to.model == &from.model || owns(from.model, to.model)) return;
    char text[100];
    const auto say = [&](const char* before, const char* after) {
      std::snprintf(text, sizeof text, "%s%s%s", before, source, after);
      begin(name, text);
    };
    constexpr bool isSame = std::is_same_v<To, Cats>;
    const int way = below(5);
    if constexpr (COPIES<To> && std::is_constructible_v<To, const Cats&>) {
      if (way < 2) {
        Model twin = P::sharing == Sharing::copy && from.model ? std::make_shared<Twin>(*from.model) : from.model;
        if constexpr (std::is_assignable_v<To&, const Cats&>) {
          if (way == 0) {
            say(" = ", "");
            to.real = std::as_const(from.real);
            to.model = twin;
            return;
          }
        }
        say(" = a copy that is constructed from ", "");
        To made(std::as_const(from.real));
        to.real = std::move(made);
        to.model = twin;
        return;
      }
    }
    if constexpr (isSame) {
      if (way == 2 && !owns(to.model, from.model)) {
        say(": swap it with ", "");
        using std::swap;
        swap(to.real, from.real);
        return to.model.swap(from.model);
      }
    }
    // A pointer without a move of its own copies, and then the source is emptied by hand, if it is still there.
    const std::weak_ptr<Twin> holder = holderOf(from.model);
    const bool isVariable = holder.expired();
    Model moved = std::exchange(from.model, nullptr);
    if (way == 3) {
      say(" = a pointer that is move-constructed from ", "");
      To made(std::move(from.real));
      from.real = nullptr;
      to.real = std::move(made);
      to.model = moved;
      return;
    }
    say(" = std::move(", ")");
    to.real = std::move(from.real);
    to.model = moved;
    if (isVariable || !holder.expired()) from.real = nullptr;
  }

  // The node whose link this is, or none for a variable.
  Model holderOf(const Model& link) {
    std::vector<Model> heads{animalModel};
    for (const Variable& variable : cats) heads.push_back(variable.model);
    for (Model at : heads)
      for (; at; at = at->next)
        if (&at->next == &link) return at;
    return nullptr;
  }

  template <class Pointer> void verifyList(Pointer& real, const Model& model) {
    if (static_cast<bool>(real) != static_cast<bool>(model))
      end("corrupt", model ? "a pointer is empty that should have a node" : "a pointer has a node that should be empty");
    if (!model) return;
    if (real->Tracked::value == DESTROYED) end("corrupt", "a node that still has an owner was destroyed");
    if (real->Tracked::value != model->value || (*real).Tracked::value != model->value) end("corrupt", "a pointer leads to the wrong node");
    if (P::sharing == Sharing::alias && P::freesEachNode && P::isLast(real) != (model.use_count() == 1))
      end("corrupt", "isLast() does not say whether the node has one owner");
    verifyList(static_cast<Cat<P>&>(*real).next, model->next);
  }

  void verify() {
    verifyList(animal, animalModel);
    for (Variable& variable : cats) verifyList(variable.real, variable.model);
    if (!P::freesEachNode) return;
    if (Tracked::live > Twin::live) end("leak", "a node has lost its last owner, and was not destroyed");
    if (Tracked::live < Twin::live) end("corrupt", "a node that still has an owner was destroyed");
  }

  std::minstd_rand random;
  int values = 0;
  Variable cats[VARIABLES];
  Animals animal = nullptr;
  Model animalModel;
};

template <class P> int program() {
  if constexpr (std::is_trivially_copyable_v<Own<P, Cat<P>>> || !P::destructs) {
    end("inexpressible", "its pointers do nothing by themselves");
  } else {
    for (unsigned seed = 1; seed <= PROGRAMS; seed++) {
      [[maybe_unused]] Scope<P> scope;
      Trial<P>(seed).run();
    }
    return MEANT;
  }
}

}  // namespace ownbench::trials::random_operations
