// What the names in a header say about their columns. Case, spaces and punctuation do not count.

#ifndef PATHLIFT_SERVER_FORMATS_TABLES_COLUMN_NAMES_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_COLUMN_NAMES_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/formats/tables/rows.h"

namespace pathlift::formats {

// The columns that hold the ends of the edges, from 0.
struct Ends {
  size_t from = 0;
  size_t to = 1;

  bool Has(size_t column) const { return column == from || column == to; }
};

// How two names mark the ends, from the strongest evidence to the weakest.
enum class Naming : uint8_t {
  kTelling,   // Source and Target, from_id and to_id: labels are hardly ever called so.
  kNumbered,  // node1 and node2.
  kAnyNoun,   // source_bank and target_bank.
  kShort,     // u and v, parent and child.
  kRoles,     // payer and payee, head and tail.
};

struct NamedEnds {
  Ends ends;
  Naming naming = Naming::kTelling;

  bool telling() const { return naming == Naming::kTelling; }
};

// Every two columns whose names could be those of the ends, the likeliest first.
std::vector<NamedEnds> AllNamedEnds(const Row& header);
std::optional<NamedEnds> FindNamedEnds(const Row& header);
// Whether it has a telling pair.
bool NamesEnds(const Row& row);

bool IsRowNumberName(std::string_view cell);  // index, Unnamed: 0
bool IsIndexName(std::string_view cell);      // Those, and id, edge, no
bool IsIdName(std::string_view cell);         // Those, and order_id, account_no
bool IsWeightName(std::string_view cell);     // weight, cost, year
bool IsAttributeName(std::string_view cell);  // Those, and type, comment, unit_price
bool IsParentName(std::string_view cell);     // parent_id, manager
bool IsDirectionName(std::string_view cell);  // directed, is_directed
bool IsRangeName(std::string_view cell);      // from, start: also said of periods
bool IsOriginName(std::string_view cell);     // source: also said of where a fact is from
// Whether it is the first word of a pair of names for the ends: source, from, payer.
bool StartsEdges(std::string_view cell);
// Whether headers often have this word, and labels seldom: person, movieId, friend.
bool IsColumnWord(std::string_view cell);

// Names that differ in one mark or not at all: geneA and geneB, Account and Account.1.
bool AreTwins(std::string_view a, std::string_view b);

// Whether two names may be those of two kinds of thing: userId and movieId, ship_id and dock_id.
bool MayBeTwoKinds(std::string_view a, std::string_view b);

// Whether the names of two ends say which way an edge leads, as payer and payee do. The usual words
// for any edge's ends, such as source and target, do not.
bool SayDirection(std::string_view a, std::string_view b);

// A column that gives the value of another for the way back: reverse_cost beside cost.
std::optional<size_t> FindReverseColumn(const Row& header);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_COLUMN_NAMES_H_
