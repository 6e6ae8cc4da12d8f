#include "server/engine/classes/sizers.h"

#include <algorithm>
#include <limits>

namespace pathlift {
namespace {

// What any use of the formula costs, in steps.
constexpr uint64_t kStepsPerFormula = 200;
// Draws that collide are repeated so often. Then the caller goes down a level instead.
constexpr int kMostDraws = 200;

void CreditCore(const Signature& signature, const mpz_class& total, Tally& tally) {
  for (const Vertex v : signature.cells) {
    if (v != kNoVertex) tally.Credit(v, total);
  }
}

}  // namespace

void TwinCredits::Settle(const Parts& parts, Tally& tally) const {
  for (const auto& [model, solutions] : by_model_) {
    const uint32_t kind = parts.KindOf(model);
    for (uint32_t copy = 0; copy < parts.Copies(kind); ++copy) {
      tally.Credit(parts.Members(kind, copy)[parts.PlaceOf(model)], solutions);
    }
  }
}

bool SlotSizer::PrepareFormula() {
  if (!started()) return false;
  const size_t done = Stretching() ? 0 : filled();
  double listing = std::numeric_limits<double>::infinity();
  if (Stretching()) {
    // The constrained slots are the same however the gaps stretch.
    std::fill(extras_.begin() + std::max<std::ptrdiff_t>(depth_, 1) - 1, extras_.end(), 0);
    Lay();
  } else {
    if (done == slots_.size() || (done > 0 && done < ties_)) return false;
    listing = 1;
    for (size_t i = done; i < slots_.size() && listing < 1e18; ++i) {
      // The last two slots are counted side by side.
      const bool free = i + 2 == slots_.size() && slots_.back().after != i;
      if (!free) listing *= static_cast<double>(slots_[i].allowed.size());
    }
    if (listing < kStepsPerFormula) return false;
  }
  taken_.clear();
  for (size_t i = 0; i < done; ++i) taken_.push_back(*slots_[i].chosen);
  constrained_.clear();
  for (const Slot& slot : Unfilled()) {
    if (slot.list != any_.get()) constrained_.push_back(slot.list);
  }
  return placements_.Prepare(constrained_, listing, steps_);
}

Vertices SlotSizer::Pool() const {
  const Vertices all = any_->vertices;
  if (!IsRing() || taken_.empty()) return all;
  return all.subspan(slots_[0].chosen - all.data());
}

size_t SlotSizer::Spare() const {
  return any_ == nullptr ? 0 : Pool().size() - taken_.size() - constrained_.size();
}

void SlotSizer::FindTerms() {
  const auto cells = static_cast<uint32_t>(signature_->cells.size());
  Lengths extra = {static_cast<uint32_t>(length_) - cells, static_cast<uint32_t>(length_) - cells};
  if (Stretching()) extra = depth_ == 0 ? ExtraBlanks() : Lengths{shared_[0], shared_[0]};
  const size_t open_gaps = Stretching() ? long_gaps_.size() + 1 - std::max<size_t>(depth_, 1) : 1;
  terms_.clear();
  mpz_class falling = 1;
  uint32_t factors = 0;
  for (uint32_t length = cells + extra.min; length <= cells + extra.max; ++length) {
    const auto unconstrained = static_cast<uint32_t>(length - signature_->core_count -
                                                     taken_.size() - constrained_.size());
    for (; factors < unconstrained; ++factors) falling *= Spare() - factors;
    Term& term = terms_.emplace_back(length, unconstrained, falling);
    if (open_gaps > 1) {
      const uint32_t shared = depth_ == 0 ? length - cells : shared_[depth_ - 1];
      mpz_class splits;
      mpz_bin_uiui(splits.get_mpz_t(), shared + open_gaps - 1, open_gaps - 1);
      term.ways *= splits;
    }
    if (signature_->core_count == 0 && taken_.empty() && length > 1) {
      term.ways /= IsRing() ? 2 * length : 2;
    }
    steps_ += kStepsPerFormula + length;
  }
}

mpz_class SlotSizer::Size(Tally* tally) {
  const bool by_vertex = tally != nullptr && tally->by_vertex();
  mpz_class constrained = placements_.Count(taken_, by_vertex ? &shares_ : nullptr, steps_);
  if (constrained == 0) return 0;
  if (ties_ > 0 && signature_->core_count > 0 && taken_.empty()) {
    constrained /= 2;
    for (Placements::Share& share : shares_) share.ways /= 2;
  }
  FindTerms();
  mpz_class total;
  for (const Term& term : terms_) {
    const mpz_class solutions = constrained * term.ways;
    if (tally != nullptr) tally->Add(term.length, solutions);
    total += solutions;
  }
  if (by_vertex) CreditVertices(constrained, total, *tally);
  return total;
}

// A free vertex fills a constrained slot, or else has its even share of the other slots.
void SlotSizer::CreditVertices(const mpz_class& constrained, const mpz_class& total, Tally& tally) {
  const Parts& parts = scope_.kernel.parts;
  const auto credit_untaken = [&](Vertex model, const mpz_class& solutions) {
    twins_.Add(model, solutions);
    for (const Vertex v : taken_) {
      if (parts.ModelOf(v) == model) tally.Credit(v, mpz_class(-solutions));
    }
  };
  CreditCore(*signature_, total, tally);
  for (const Vertex v : taken_) tally.Credit(v, total);
  mpz_class all;
  mpz_class with_one;
  for (const Term& term : terms_) {
    all += term.ways;
    with_one += term.ways * term.unconstrained;
  }
  if (with_one != 0) with_one /= Spare();
  const mpz_class without_one = all - with_one;
  for (Placements::Share& share : shares_) credit_untaken(share.model, share.ways *= without_one);
  if (with_one == 0) return;
  with_one *= constrained;
  if (Pool().size() == any_->vertices.size()) {
    for (uint32_t kind = 0; kind < parts.kind_count(); ++kind) {
      credit_untaken(parts.Members(kind).front(), with_one);
    }
    return;
  }
  for (const Vertex v : Pool()) {
    if (used_[v] == 0) tally.Credit(v, with_one);
  }
}

bool SlotSizer::Draw(Random& random, Vertices& solution) {
  if (Stretching()) DrawLengths(random);
  std::vector<Vertex> drawn;
  bool success = false;
  for (int draws = 0; draws < kMostDraws && !success; ++draws) {
    SetUsed(drawn, 0);
    drawn.clear();
    success = DrawConstrained(random, drawn);
  }
  for (const Slot& slot : Unfilled()) {
    if (!success || slot.list != any_.get()) continue;
    Vertex& v = stem_[slot.position];
    do {
      v = Pool()[random.Below(Pool().size())];
    } while (used_[v] != 0);
    used_[v] = 1;
    drawn.push_back(v);
  }
  SetUsed(drawn, 0);
  steps_ += kStepsPerFormula + length_;
  solution = stem();
  return success;
}

bool SlotSizer::DrawConstrained(Random& random, std::vector<Vertex>& drawn) {
  for (const Slot& slot : Unfilled()) {
    if (slot.list == any_.get()) continue;
    const Vertex v = slot.list->vertices[random.Below(slot.list->vertices.size())];
    if (used_[v] != 0) return false;
    used_[v] = 1;
    drawn.push_back(stem_[slot.position] = v);
  }
  return true;
}

// Requires the terms of Size.
void SlotSizer::DrawLengths(Random& random) {
  mpz_class rank;
  for (const Term& term : terms_) rank += term.ways;
  rank = RandomBelow(rank, random);
  auto term = terms_.begin();
  for (; rank >= term->ways; ++term) rank -= term->ways;
  uint64_t blanks = depth_ == 0 ? term->length - signature_->cells.size() : shared_[depth_ - 1];
  // A uniform order of the blanks and of the bars between the open gaps.
  size_t gap = std::max<size_t>(depth_, 1) - 1;
  std::fill(extras_.begin() + static_cast<std::ptrdiff_t>(gap), extras_.end(), 0);
  while (blanks > 0) {
    if (random.Below(blanks + (extras_.size() - 1 - gap)) < blanks) {
      ++extras_[gap];
      --blanks;
    } else {
      ++gap;
    }
  }
  Lay();
}

bool RouteSizer::PrepareFormula() {
  if (!started() || depth() > 0 || blanks_.empty()) return false;
  gaps_.clear();
  double listing = 1;
  for (const Blank& blank : blanks_) {
    if (blank.first) gaps_.push_back(blank.list);
    listing *= blank.first ? static_cast<double>(blank.list->vertices.size()) : 2;
  }
  return listing >= kStepsPerFormula && placements_.Prepare(gaps_, 4 * listing, steps_);
}

mpz_class RouteSizer::Size(Tally* tally) {
  const bool by_vertex = tally != nullptr && tally->by_vertex();
  const int spellings = Symmetric() ? 2 : 1;
  mpz_class total = placements_.Count({}, by_vertex ? &shares_ : nullptr, steps_) / spellings;
  steps_ += kStepsPerFormula;
  if (tally != nullptr) tally->Add(length_, total);
  if (by_vertex) {
    CreditCore(*signature_, total, *tally);
    for (const auto& [model, ways] : shares_) twins_.Add(model, ways / spellings);
  }
  return total;
}

bool RouteSizer::Draw(Random& random, Vertices& solution) {
  std::vector<Vertex> drawn;
  for (int draws = 0; draws < kMostDraws; ++draws) {
    drawn.clear();
    for (size_t index = 0; index < gaps_.size(); ++index) {
      std::ranges::copy(DrawRoute(index, random), std::back_inserter(drawn));
    }
    for (size_t i = 0; i < drawn.size(); ++i) stem_[blanks_[i].position] = drawn[i];
    std::ranges::sort(drawn);
    if (std::ranges::adjacent_find(drawn) != drawn.end()) continue;
    solution = stem();
    return true;
  }
  return false;
}

std::vector<Vertex> RouteSizer::DrawRoute(size_t index, Random& random) {
  const Parts& parts = scope_.kernel.parts;
  const Offers& offers = placements_.OffersOf(index);
  uint64_t rank = random.Below(offers.routes);
  auto offer = offers.by_kind.begin();
  const auto routes = [&] { return uint64_t{offer->routes} * parts.Copies(offer->kind); };
  for (; rank >= routes(); ++offer, ++steps_) rank -= routes();
  const Vertices part = parts.Members(offer->kind, rank / offer->routes);
  rank %= offer->routes;
  std::vector<Vertex> drawn;
  ForEachRoute(scope_, gaps_[index]->key, part, [&](Vertices route, PlaceSet) {
    if (rank-- == 0) drawn.assign(route.begin(), route.end());
  });
  steps_ += 8 * uint64_t{offer->routes} * drawn.size();
  return drawn;
}

}  // namespace pathlift
