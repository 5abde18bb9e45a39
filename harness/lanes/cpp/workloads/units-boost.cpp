// The same game on Boost's two containers for polymorphic objects. Both run in both workloads, and so side by side.
#include "units-game.hpp"

#ifdef OWNBENCH_BOOST
#include <boost/poly_collection/base_collection.hpp>
#include <boost/ptr_container/ptr_vector.hpp>

namespace {

struct PtrVectorArmy {
  static constexpr const char* name = "ptr-vector";
  static constexpr const char* summary = "boost::ptr_vector: an allocation and a virtual call for each unit";
  static constexpr const char* form = "boxed";
  boost::ptr_vector<Unit> units;

  template <int32_t KIND> void spawn(int32_t health) { units.push_back(new UnitOf<KIND>(health)); }

  void tick(uint32_t& checksum) {
    for (size_t index = units.size(); index-- > 0;) {
      if (units[index].takeTurn(checksum)) continue;
      std::swap(units.base()[index], units.base().back());
      units.pop_back();
    }
  }
};

struct BaseCollectionArmy {
  static constexpr const char* name = "base-collection";
  static constexpr const char* summary = "boost::base_collection: a segment for each type, visited with its type known";
  static constexpr const char* form = "segmented";
  boost::base_collection<Unit> units;

  BaseCollectionArmy() { units.register_types<UnitOf<0>, UnitOf<1>, UnitOf<2>>(); }

  template <int32_t KIND> void spawn(int32_t health) { units.emplace<UnitOf<KIND>>(health); }

  template <class Type> void tickSegment(uint32_t& checksum) {
    const auto begin = units.begin<Type>(), end = units.end<Type>();
    units.erase(begin + tickInPlace(begin, end, checksum), end);
  }

  void tick(uint32_t& checksum) {
    tickSegment<UnitOf<0>>(checksum);
    tickSegment<UnitOf<1>>(checksum);
    tickSegment<UnitOf<2>>(checksum);
  }
};

template <class Army> std::unique_ptr<Cell> prepare(const Params& params) {
  auto cell = std::make_unique<UnitsGame<Army>>(params);
  cell->form = Army::form;
  return cell;
}

template <class Army> void enterArmy(Catalogue& catalogue) {
  catalogue.strategies.push_back({Army::name, Army::summary, "units-boxed units-segmented"});
  for (const char* workload : {"units-boxed", "units-segmented"})
    catalogue.entries.push_back({workload, Army::name, prepare<Army>});
}

}  // namespace
#endif

void enterBoostArmies([[maybe_unused]] Catalogue& catalogue) {
#ifdef OWNBENCH_BOOST
  enterArmy<PtrVectorArmy>(catalogue);
  enterArmy<BaseCollectionArmy>(catalogue);
#endif
}
