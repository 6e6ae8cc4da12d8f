#include "server/engine/classes/placements.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "server/base/big.h"

namespace pathlift {
namespace {

// 3^15 / 6 multiplications take some milliseconds.
constexpr size_t kMostJoinedBlanks = 15;

double PowerOfThree(size_t exponent) {
  double power = 1;
  for (size_t i = 0; i < exponent; ++i) power *= 3;
  return power;
}

// Calls `visit` for every subset of `set`, in increasing order.
template <typename Visit>
void ForEachSubset(uint32_t set, Visit visit) {
  for (uint32_t subset = 0;; subset = (subset - set) & set) {
    visit(subset);
    if (subset == set) return;
  }
}

}  // namespace

// Nothing is divided, so fixed-width numbers may wrap on the way to a result that fits.
template <typename Number>
class Placements::GroupCount {
 public:
  GroupCount(const Parts& parts, const Group& group)
      : parts_(parts), group_(group), full_((1U << group.blanks.size()) - 1) {}

  mpz_class Run(Vertices taken, std::vector<Share>* shares) {
    AddSingles(taken);
    for (const Server server : group_.servers) {
      if (!IsSingle(server)) AddLogarithm(server);
    }
    // The full set splits off its first blank, so it needs only the sets without that one.
    ways_.assign(full_ + 1, 0);
    ways_[0] = 1;
    const uint32_t stride = shares != nullptr ? 1 : 2;
    for (uint32_t set = stride; set < full_; set += stride) ways_[set] = Split(logs_, ways_, set);
    ways_[full_] = Split(logs_, ways_, full_);
    if (shares != nullptr) AddShares(*shares);
    return ToBig(ways_[full_]);
  }

 private:
  using Table = std::vector<Number>;  // By set of blanks.

  bool IsSingle(Server server) const { return parts_.Members(server.kind).size() == 1; }

  // The sum of logs[B] ways[set - B] over the subsets B that have the set's first blank.
  static Number Split(const Table& logs, const Table& ways, uint32_t set) {
    const uint32_t rest = set & (set - 1);
    Number sum = 0;
    ForEachSubset(rest, [&](uint32_t others) { sum += logs[set ^ others] * ways[others]; });
    return sum;
  }

  // Multiplies each set B by (-1)^(|B| - 1) (|B| - 1 + shift)!.
  void Alternate(Table& table, uint32_t shift) const {
    std::array<Number, kMostJoinedBlanks + 1> factors = {0, 1};
    for (uint32_t size = 2; size <= group_.blanks.size(); ++size) {
      factors[size] = 0 - factors[size - 1] * (size - 1 + shift);
    }
    for (uint32_t set = 0; set <= full_; ++set) table[set] *= factors[std::popcount(set)];
  }

  // Adds to each set the entries of its supersets, or of its subsets.
  void Accumulate(Table& table, bool supersets) const {
    for (uint32_t bit = 1; bit <= full_; bit *= 2) {
      for (uint32_t base = 0; base <= full_; base += 2 * bit) {
        Number* to = &table[supersets ? base : base + bit];
        const Number* from = &table[supersets ? base + bit : base];
        for (uint32_t i = 0; i < bit; ++i) to[i] += from[i];
      }
    }
  }

  void AddSingles(Vertices taken) {
    logs_.assign(full_ + 1, 0);
    for (const Server server : group_.servers) {
      if (!IsSingle(server)) continue;
      uint32_t copies = parts_.Copies(server.kind);
      for (const Vertex v : taken) copies -= parts_.KindOf(v) == server.kind ? 1 : 0;
      logs_[server.blanks] += copies;
    }
    Accumulate(logs_, /*supersets=*/true);
    Alternate(logs_, 0);
  }

  // Calls `visit(blanks, places, ways)` for the ways to serve some of `open` inside one part.
  template <typename Visit>
  // NOLINTNEXTLINE(misc-no-recursion): at most 8 deep.
  void Pack(Server open, uint32_t blanks, PlaceSet places, const Number& ways, Visit& visit) const {
    visit(blanks, places, ways);
    while (open.blanks != 0) {
      const int blank = std::countr_zero(open.blanks);
      open.blanks &= open.blanks - 1;
      const std::vector<Offer>& offers = group_.blanks[blank]->by_kind;
      const Offer& offer = *std::ranges::lower_bound(offers, open.kind, {}, &Offer::kind);
      for (const auto& [more, routes] : offer.by_places) {
        if ((more & places) == 0)
          Pack(open, blanks | 1U << blank, places | more, ways * routes, visit);
      }
    }
  }

  // P for one part; only the ways that use the `required` places.
  void Inside(Server server, PlaceSet required, Table& inside) const {
    inside.resize(full_ + 1);
    ForEachSubset(server.blanks, [&](uint32_t set) { inside[set] = 0; });
    auto add = [&](uint32_t blanks, PlaceSet places, const Number& ways) {
      if ((places & required) == required) inside[blanks] += ways;
    };
    Pack(server, 0, 0, 1, add);
  }

  void AddLogarithm(Server server) {
    Inside(server, 0, inside_);
    scratch_.resize(full_ + 1);
    ForEachSubset(server.blanks, [&](uint32_t set) {
      if (set == 0) return;
      scratch_[set] = 0;
      scratch_[set] = inside_[set] - Split(scratch_, inside_, set);
      logs_[set] += scratch_[set] * parts_.Copies(server.kind);
    });
  }

  void AddShares(std::vector<Share>& shares) {
    Table singles(ways_.rbegin(), ways_.rend());  // Each set's complement.
    Alternate(singles, 1);
    Accumulate(singles, /*supersets=*/false);
    for (const Server server : group_.servers) {
      if (IsSingle(server)) {
        shares.push_back({parts_.Members(server.kind).front(), ToBig(singles[server.blanks])});
      } else {
        AddSharesOfPart(server, shares);
      }
    }
  }

  void AddSharesOfPart(Server server, std::vector<Share>& shares) {
    // scratch_[S]: the ways to serve S and all blanks foreign to this part, without this part.
    Inside(server, 0, inside_);
    ForEachSubset(server.blanks, [&](uint32_t set) {
      Number ways = ways_[(full_ ^ server.blanks) | set];
      ForEachSubset(set, [&](uint32_t outside) {
        if (outside != set) ways -= inside_[set ^ outside] * scratch_[outside];
      });
      scratch_[set] = ways;
    });
    const Vertices part = parts_.Members(server.kind);
    for (size_t place = 0; place < part.size(); ++place) {
      Inside(server, 1U << place, inside_);
      Number ways = 0;
      ForEachSubset(server.blanks,
                    [&](uint32_t set) { ways += inside_[set] * scratch_[server.blanks ^ set]; });
      shares.push_back({part[place], ToBig(ways)});
    }
  }

  const Parts& parts_;
  const Group& group_;
  uint32_t full_;
  Table logs_;
  Table ways_;
  Table inside_;
  Table scratch_;
};

bool Placements::Prepare(std::span<const CandidateList* const> blanks, double affordable,
                         uint64_t& steps) {
  cache_.Trim();
  offers_.clear();
  cost_ = 0;
  for (const CandidateList* list : blanks) {
    offers_.push_back(&cache_.Of(*list, steps));
    cost_ += 2 * static_cast<double>(offers_.back()->by_kind.size());
  }
  if (cost_ > affordable) return false;
  steps += static_cast<uint64_t>(cost_);

  const std::vector<uint32_t> leaders = FindLeaders();
  std::vector<uint32_t> group_of(leaders.size());
  groups_.resize(std::max(groups_.size(), leaders.size()));
  group_count_ = 0;
  for (size_t blank = 0; blank < leaders.size(); ++blank) {
    const bool leads = leaders[blank] == blank;
    group_of[blank] = leads ? group_count_++ : group_of[leaders[blank]];
    Group& group = groups_[group_of[blank]];
    if (leads) group.blanks.clear();
    if (group.blanks.size() == kMostJoinedBlanks) return false;
    group.blanks.push_back(offers_[blank]);
  }
  for (Group& group : std::span(groups_).first(group_count_)) {
    group.servers.clear();
    for (size_t bit = 0; bit < group.blanks.size(); ++bit) {
      for (const Offer& offer : group.blanks[bit]->by_kind) {
        if (scratch_[offer.kind] == kNoVertex) {
          scratch_[offer.kind] = group.servers.size();
          group.servers.push_back({offer.kind, 0});
        }
        group.servers[scratch_[offer.kind]].blanks |= 1U << bit;
      }
    }
    cost_ += PowerOfThree(group.blanks.size()) / 3;
    for (const Server server : group.servers) {
      scratch_[server.kind] = kNoVertex;
      const size_t size = parts_.Members(server.kind).size();
      if (size > 1) cost_ += PowerOfThree(std::popcount(server.blanks)) + PowerOfThree(size);
    }
  }
  return cost_ <= affordable;
}

// For each blank, the first one of those that it is joined to through shared kinds.
std::vector<uint32_t> Placements::FindLeaders() {
  scratch_.resize(parts_.kind_count(), kNoVertex);
  std::vector<uint32_t> leaders(offers_.size());
  std::iota(leaders.begin(), leaders.end(), 0);
  const auto find = [&](uint32_t blank) {
    while (leaders[blank] != blank) blank = leaders[blank] = leaders[leaders[blank]];
    return blank;
  };
  for (uint32_t blank = 0; blank < offers_.size(); ++blank) {
    for (const Offer& offer : offers_[blank]->by_kind) {
      const uint32_t earlier = std::exchange(scratch_[offer.kind], blank);
      if (earlier == kNoVertex || leaders[earlier] == leaders[blank]) continue;
      const uint32_t a = find(earlier);
      const uint32_t b = find(blank);
      leaders[std::max(a, b)] = std::min(a, b);
    }
  }
  for (uint32_t blank = 0; blank < offers_.size(); ++blank) {
    leaders[blank] = find(blank);
    for (const Offer& offer : offers_[blank]->by_kind) scratch_[offer.kind] = kNoVertex;
  }
  return leaders;
}

mpz_class Placements::Count(Vertices taken, std::vector<Share>* shares, uint64_t& steps) {
  steps += static_cast<uint64_t>(cost_) * (shares != nullptr ? 8 : 1);
  if (shares != nullptr) shares->clear();
  mpz_class total = 1;
  std::vector<std::pair<mpz_class, size_t>>
      factors;  // Each group's ways, and where its shares end.
  for (const Group& group : std::span(groups_).first(group_count_)) {
    mpz_class ways = CountGroup(group, taken, shares);
    total *= ways;
    if (shares != nullptr) factors.emplace_back(std::move(ways), shares->size());
  }
  size_t share = 0;
  for (const auto& [ways, end] : factors) {
    if (total == 0 || factors.size() == 1) break;
    const mpz_class others = total / ways;
    for (; share < end; ++share) (*shares)[share].ways *= others;
  }
  return total;
}

mpz_class Placements::CountGroup(const Group& group, Vertices taken, std::vector<Share>* shares) {
  size_t bits = 0;
  for (const Offers* offers : group.blanks) bits += std::bit_width(offers->routes);
  if (bits <= 64) return GroupCount<uint64_t>(parts_, group).Run(taken, shares);
  if (bits <= 128) return GroupCount<Wide>(parts_, group).Run(taken, shares);
  return GroupCount<mpz_class>(parts_, group).Run(taken, shares);
}

}  // namespace pathlift
