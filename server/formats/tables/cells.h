// What the text of one cell looks like. Labels are never converted: these only serve as evidence.

#ifndef PATHLIFT_SERVER_FORMATS_TABLES_CELLS_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_CELLS_H_

#include <optional>
#include <string_view>
#include <vector>

#include "server/formats/direction.h"

namespace pathlift::formats {

// Whether they are equal but for the case of ASCII letters.
bool IsCalled(std::string_view cell, std::string_view name);

// A number as a program or a spreadsheet writes one: -1, 2.5e3, 1,5 or 40%.
bool IsNumber(std::string_view cell);
// Nothing but digits.
bool IsDigits(std::string_view cell);
// A number that is not whole: 0.5, but neither 2.0 nor 10.0.0.1.
bool IsFraction(std::string_view cell);
// A date or a time of day: 2024-03-01, 1/3/24, 1.3.2024, 1 Mar 2024 or 9:30.
bool IsDate(std::string_view cell);
// What programs write for a missing value: NA, NULL, \N, ...
bool IsMissingMark(std::string_view cell);
// What stands between the ends in "a -> b".
bool IsArrow(std::string_view cell);
// That of "b <- a".
bool IsBackArrow(std::string_view cell);
// Directed, Undirected or Mutual, as in Gephi's column Type.
bool IsDirectionWord(std::string_view cell);
// What an arrow, such a word or a flag says. Unset for any other text but the empty one.
std::optional<Direction> DirectionOfCell(std::string_view cell);
// The start of NetworkX's data of an edge, {'weight': 2}.
inline bool OpensDictionary(std::string_view cell) { return cell.starts_with('{'); }

// Both numbers, both single letters, or such as "v1" and "v27".
bool SameKind(std::string_view a, std::string_view b);
// The *form* of a label is a set of these traits. "Ann" and "Robert" have one form, and "ann",
// "ANN" and "ann2" three others.
enum Trait : unsigned { kCapital = 1, kInnerCapital = 2, kLowerCase = 4, kDigit = 8, kSign = 16 };
unsigned FormOf(std::string_view label);

// The parts that are not empty.
std::vector<std::string_view> SplitAtAny(std::string_view text, std::string_view signs);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_CELLS_H_
