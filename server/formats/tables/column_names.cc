#include "server/formats/tables/column_names.h"

#include <algorithm>
#include <array>
#include <span>
#include <tuple>

#include "absl/strings/ascii.h"
#include "server/formats/tables/cells.h"

namespace pathlift::formats {
namespace {

constexpr size_t kMostNameBytes = 100;
constexpr size_t kMostColumns = 1000;
constexpr size_t kMostNamedPairs = 64;

using WordList = std::span<const std::string_view>;

// Whether two words imply that the edges have a direction.
enum class Way : uint8_t { kUnsaid, kSaid };

struct Pair {
  std::string_view from;
  std::string_view to;
  Naming naming;
  Way way = Way::kUnsaid;
  bool either_way = false;  // People disagree on which one is the arc's start.
};

// Within a kind of naming, in order of preference.
constexpr Pair kPairs[] = {{"source", "target", Naming::kTelling},
                           {"source", "destination", Naming::kTelling},
                           {"source", "dest", Naming::kTelling},
                           {"src", "dst", Naming::kTelling},
                           {"src", "dest", Naming::kTelling},
                           {"src", "tgt", Naming::kTelling},
                           {"src", "trg", Naming::kTelling},
                           {"src", "target", Naming::kTelling},
                           {"from", "to", Naming::kTelling},
                           {"origin", "destination", Naming::kTelling},
                           {"origin", "dest", Naming::kTelling},
                           {"orig", "dest", Naming::kTelling},
                           {"sender", "receiver", Naming::kTelling, Way::kSaid},
                           {"sender", "recipient", Naming::kTelling, Way::kSaid},
                           {"caller", "callee", Naming::kTelling, Way::kSaid},
                           {"init", "term", Naming::kTelling},
                           {"1", "2", Naming::kNumbered},
                           {"a", "b", Naming::kNumbered},
                           {"u", "v", Naming::kShort},
                           {"i", "j", Naming::kShort},
                           {"parent", "child", Naming::kShort, Way::kSaid},
                           {"subject", "object", Naming::kShort},
                           {"ego", "alter", Naming::kShort},
                           {"source", "sink", Naming::kShort},
                           {"start", "end", Naming::kShort},
                           {"payer", "payee", Naming::kRoles, Way::kSaid},
                           {"orig", "bene", Naming::kRoles, Way::kSaid},
                           {"originator", "beneficiary", Naming::kRoles, Way::kSaid},
                           {"sender", "beneficiary", Naming::kRoles, Way::kSaid},
                           {"follower", "followee", Naming::kRoles, Way::kSaid},
                           {"follower", "followed", Naming::kRoles, Way::kSaid},
                           {"citing", "cited", Naming::kRoles, Way::kSaid},
                           {"owner", "owned", Naming::kRoles, Way::kSaid},
                           {"shareholder", "company", Naming::kRoles, Way::kSaid},
                           {"parent", "subsidiary", Naming::kRoles, Way::kSaid},
                           {"predecessor", "successor", Naming::kRoles, Way::kSaid},
                           {"departure", "arrival", Naming::kRoles},
                           {"regulator", "target", Naming::kRoles, Way::kSaid},
                           {"von", "nach", Naming::kRoles},
                           {"quelle", "ziel", Naming::kRoles},
                           {"origen", "destino", Naming::kRoles},
                           {"head", "tail", Naming::kRoles, Way::kUnsaid, true},
                           {"winner", "loser", Naming::kRoles, Way::kSaid, true},
                           {"seller", "buyer", Naming::kRoles, Way::kSaid, true},
                           {"lender", "borrower", Naming::kRoles, Way::kSaid, true},
                           {"debtor", "creditor", Naming::kRoles, Way::kSaid, true},
                           {"exporter", "importer", Naming::kRoles, Way::kSaid, true},
                           {"predator", "prey", Naming::kRoles, Way::kSaid, true},
                           {"bait", "prey", Naming::kRoles, Way::kUnsaid, true},
                           {"employee", "manager", Naming::kRoles, Way::kSaid, true},
                           {"employee", "boss", Naming::kRoles, Way::kSaid, true},
                           {"employee", "supervisor", Naming::kRoles, Way::kSaid, true}};
// What may stand before or after a pair's word, in order of preference.
constexpr std::string_view kNouns[] = {
    "",          "id",      "node",    "nodeid",  "vertex", "vertexid", "name",      "label",
    "index",     "address", "ip",      "account", "user",   "userid",   "city",      "airport",
    "stationid", "station", "protein", "gene",    "person", "actor",    "character", "v"};
// "from_date" and "src_port" name no ends.
constexpr std::string_view kOtherNouns[] = {"date", "time", "year",     "day",
                                            "port", "ts",   "timestamp"};

constexpr std::string_view kPeople[] = {
    "user",    "person",   "people",  "customer", "client",   "member",   "author", "actor",
    "student", "employee", "patient", "player",   "reviewer", "director", "hero",   "character"};
constexpr std::string_view kThings[] = {
    "item",       "movie", "film",     "product", "book",    "song",    "track",  "artist",
    "paper",      "club",  "group",    "team",    "course",  "company", "event",  "project",
    "order",      "store", "business", "venue",   "game",    "anime",   "recipe", "article",
    "post",       "comic", "gene",     "drug",    "disease", "protein", "plant",  "pollinator",
    "ingredient", "skill", "tag",      "repo"};
// The second end is then of the first one's kind.
constexpr std::string_view kParents[] = {"parent", "manager", "boss", "supervisor", "reportsto"};
constexpr std::string_view kRelatives[] = {
    "friend", "neighbor", "neighbour", "follower",  "child",    "contact", "partner",  "node",
    "vertex", "other",    "follow",    "following", "followee", "mentor",  "referrer", "coauthor"};

constexpr std::string_view kBackWords[] = {"reverse",  "rev", "r",     "back",
                                           "backward", "bwd", "return"};

bool Among(WordList words, std::string_view word) {
  return std::ranges::find(words, word) != words.end();
}

// A cell's ASCII letters and digits, in lower case: " Source_ID" gives "sourceid".
std::string NameOf(std::string_view cell) {
  // Neo4j's exports.
  if (cell == "_start" || cell.find(":START_ID(") != cell.npos) return "source";
  if (cell == "_end" || cell.find(":END_ID(") != cell.npos) return "target";
  std::string name;
  for (const char c : cell.substr(0, kMostNameBytes)) {
    if (absl::ascii_isalnum(c)) name += absl::ascii_tolower(c);
  }
  return name;
}

// "Movie ID" and "movies" give "movie".
std::string StemOf(std::string_view cell) {
  std::string name = NameOf(cell);
  for (const std::string_view ending : {"id", "name", "number", "no", "code", "idx"}) {
    if (name.size() <= ending.size() || !name.ends_with(ending)) continue;
    name.resize(name.size() - ending.size());
    break;
  }
  if (name.ends_with('s') && !name.ends_with("ss")) name.pop_back();
  return name;
}

bool IsCostName(std::string_view name) {
  constexpr std::string_view kNames[] = {"cost", "weight", "length", "distance", "capacity"};
  return Among(kNames, name);
}

// Lower ranks are preferred.
struct RankedEnds {
  NamedEnds named;
  std::tuple<Naming, size_t, size_t, bool> rank;
};

// `ends` are called by the words of kPairs[pair], and `noun` stands before or after both.
std::optional<RankedEnds> RankEnds(Ends ends, size_t pair, std::string_view noun, bool noun_first) {
  const size_t known = std::ranges::find(kNouns, noun) - std::begin(kNouns);
  const bool any_noun = known == std::size(kNouns);
  if (Among(kOtherNouns, noun)) return std::nullopt;
  Naming naming = kPairs[pair].naming;
  if (naming == Naming::kNumbered && (any_noun || noun.empty())) return std::nullopt;
  if (naming == Naming::kTelling && any_noun) naming = Naming::kAnyNoun;
  if (naming == Naming::kShort && (any_noun || std::min(ends.from, ends.to) >= 2)) {
    // After two other columns, "start" and "end" are more likely times, and "u" and "v" a vector.
    const bool word = kPairs[pair].from.size() > 1;
    const bool nodes = !any_noun && !noun.empty() && noun != "index";
    const bool roles = kPairs[pair].way == Way::kSaid;
    if (!word || !(nodes || roles || noun == "stationname")) return std::nullopt;
    naming = Naming::kRoles;
  }
  if (kPairs[pair].either_way && ends.from > ends.to) std::swap(ends.from, ends.to);
  const size_t order = naming == Naming::kAnyNoun ? ends.from : known;
  return RankedEnds{{ends, naming}, {naming, order, pair, noun_first}};
}

}  // namespace

std::vector<NamedEnds> AllNamedEnds(const Row& header) {
  std::vector<std::string> names;
  for (size_t i = 0; i < std::min(header.cells.size(), kMostColumns); ++i) {
    names.push_back(IsNumber(header[i]) ? "" : NameOf(header[i]));
  }
  if (std::ranges::count(names, "") + 2 > std::ssize(names)) return {};
  std::vector<RankedEnds> found;
  for (size_t from = 0; from < names.size() && found.size() < kMostNamedPairs; ++from) {
    const std::string_view name = names[from];
    for (size_t pair = 0; pair < std::size(kPairs) && !name.empty(); ++pair) {
      const std::string_view word = kPairs[pair].from;
      const auto add = [&](std::string_view noun, bool noun_first) {
        std::string other(kPairs[pair].to);
        other.insert(noun_first ? 0 : other.size(), noun);
        const size_t to = std::ranges::find(names, other) - names.begin();
        if (to == names.size()) return;
        if (const auto ends = RankEnds({from, to}, pair, noun, noun_first)) found.push_back(*ends);
      };
      if (name[0] == word[0] && name.starts_with(word)) add(name.substr(word.size()), false);
      if (name.back() == word.back() && name.size() > word.size() && name.ends_with(word))
        add(name.substr(0, name.size() - word.size()), true);
    }
  }
  std::vector<NamedEnds> all;
  while (!found.empty()) {
    const auto best = std::ranges::min_element(found, {}, &RankedEnds::rank);
    all.push_back(best->named);
    found.erase(best);
  }
  return all;
}

std::optional<NamedEnds> FindNamedEnds(const Row& header) {
  const std::vector<NamedEnds> all = AllNamedEnds(header);
  return all.empty() ? std::nullopt : std::optional(all[0]);
}

bool NamesEnds(const Row& row) {
  if (row.cells.size() < 2) return false;
  const std::optional<NamedEnds> named = FindNamedEnds(row);
  return named.has_value() && named->telling();
}

bool IsRowNumberName(std::string_view cell) {
  const std::string name = NameOf(cell);
  return name == "index" || name == "level0" || name.starts_with("unnamed0") || cell == "...1";
}

bool IsIndexName(std::string_view cell) {
  constexpr std::string_view kNames[] = {"",     "id",     "idx",   "row",    "no",
                                         "edge", "edgeid", "rowid", "number", "nr"};
  return Among(kNames, NameOf(cell)) || IsRowNumberName(cell);
}

bool IsIdName(std::string_view cell) {
  constexpr std::string_view kEndings[] = {"id", "no", "nr", "num", "number", "key", "idx"};
  constexpr std::string_view kOthers[] = {"paid", "acid", "valid"};
  const std::string name = NameOf(cell);
  const auto ends_it = [&](std::string_view ending) { return name.ends_with(ending); };
  return (!name.empty() && IsIndexName(cell)) ||
         (std::ranges::any_of(kEndings, ends_it) && std::ranges::none_of(kOthers, ends_it));
}

bool IsWeightName(std::string_view cell) {
  constexpr std::string_view kNames[] = {"weight",    "weights", "value",    "cost",  "distance",
                                         "length",    "score",   "capacity", "count", "amount",
                                         "timestamp", "date",    "time",     "year",  "rating"};
  return Among(kNames, NameOf(cell));
}

bool IsAttributeName(std::string_view cell) {
  constexpr std::string_view kNames[] = {"w", "n", "t", "wt", "ts", "age", "sign", "rel", "mode"};
  constexpr std::string_view kEndings[] = {
      "weight",    "value",     "cost",       "distance",    "length",       "score",
      "count",     "amount",    "date",       "time",        "year",         "type",
      "kind",      "label",     "role",       "relation",    "relationship", "interaction",
      "predicate", "category",  "class",      "status",      "color",        "colour",
      "note",      "notes",     "comment",    "description", "text",         "url",
      "evidence",  "reference", "pmid",       "effect",      "price",        "qty",
      "quantity",  "total",     "since",      "frequency",   "freq",         "strength",
      "duration",  "direction", "confidence", "rank",        "amt"};
  constexpr std::string_view kOthers[] = {"account", "candidate", "genotype", "phenotype"};
  const std::string name = NameOf(cell);
  const auto ends_it = [&](std::string_view ending) { return name.ends_with(ending); };
  return IsWeightName(cell) || Among(kNames, name) ||
         (std::ranges::any_of(kEndings, ends_it) && std::ranges::none_of(kOthers, ends_it));
}

bool IsParentName(std::string_view cell) { return Among(kParents, StemOf(cell)); }

bool IsDirectionName(std::string_view cell) {
  const std::string name = NameOf(cell);
  return name == "directed" || name == "isdirected";
}

bool IsRangeName(std::string_view cell) {
  const std::string name = NameOf(cell);
  return name.starts_with("from") || name.ends_with("from") || name == "start";
}

bool IsOriginName(std::string_view cell) {
  constexpr std::string_view kNames[] = {"source", "src", "sourcename"};
  return Among(kNames, NameOf(cell));
}

bool StartsEdges(std::string_view cell) {
  return std::ranges::count(kPairs, StemOf(cell), &Pair::from) > 0;
}

bool IsColumnWord(std::string_view cell) {
  const std::string stem = StemOf(cell);
  return stem == "name" || stem == "id" || Among(kPeople, stem) || Among(kThings, stem) ||
         Among(kParents, stem) || Among(kRelatives, stem) || cell.ends_with("_id");
}

bool AreTwins(std::string_view a, std::string_view b) {
  const std::string one = NameOf(a);
  const std::string other = NameOf(b);
  if (one.empty()) return false;
  if (one == other || one + "1" == other || one + "2" == other) return true;
  if (one.size() != other.size()) return false;
  const auto [x, y] = std::ranges::mismatch(one, other);
  return *y == *x + 1 && (*x == '0' || *x == '1' || *x == 'a' || *x == 'x') &&
         std::equal(x + 1, one.end(), y + 1);
}

bool MayBeTwoKinds(std::string_view a, std::string_view b) {
  const std::string one = StemOf(a);
  const std::string other = StemOf(b);
  const auto relates = [](const std::string& stem) {
    return stem == "id" || Among(kParents, stem) || Among(kRelatives, stem);
  };
  if (one == other || AreTwins(a, b) || relates(one) || relates(other)) return false;
  const auto is_kind = [](const std::string& stem) {
    return Among(kPeople, stem) || Among(kThings, stem);
  };
  return is_kind(one) || is_kind(other) || (IsIdName(a) && IsIdName(b));
}

bool SayDirection(std::string_view a, std::string_view b) {
  const std::string one = NameOf(a);
  const std::string other = NameOf(b);
  return std::ranges::any_of(kPairs, [&](const Pair& pair) {
    const auto have = [&](const std::string& from, const std::string& to) {
      return from.find(pair.from) != from.npos && to.find(pair.to) != to.npos;
    };
    return pair.way == Way::kSaid && (have(one, other) || have(other, one));
  });
}

std::optional<size_t> FindReverseColumn(const Row& header) {
  std::vector<std::string> names;
  for (size_t i = 0; i < std::min(header.cells.size(), kMostColumns); ++i)
    names.push_back(NameOf(header[i]));
  for (size_t i = 0; i < names.size(); ++i) {
    for (const std::string_view word : kBackWords) {
      std::string_view rest = names[i];
      if (rest.starts_with(word)) {
        rest.remove_prefix(word.size());
      } else if (word.size() > 1 && rest.ends_with(word)) {
        rest.remove_suffix(word.size());
      } else {
        continue;
      }
      // Words such as "return" also start the names of dates, and "r" those of anything.
      const bool plain = word == "reverse" || word == "backward";
      if (plain ? !rest.empty() && (IsAttributeName(rest) || std::ranges::count(names, rest) > 0)
                : IsCostName(rest) && std::ranges::count(names, rest) > 0) {
        return i;
      }
    }
  }
  return std::nullopt;
}

}  // namespace pathlift::formats
