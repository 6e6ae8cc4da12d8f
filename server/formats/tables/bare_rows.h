// Evidence from the cells alone that the ends are not in the first two columns. Each test must be
// false for ordinary edge lists, whose weights are often small numbers and so look like labels.

#ifndef PATHLIFT_SERVER_FORMATS_TABLES_BARE_ROWS_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_BARE_ROWS_H_

#include <cstddef>

#include "server/formats/tables/excerpt.h"

namespace pathlift::formats {

// The first three columns that may hold an end.
struct FirstThree {
  size_t first;
  size_t second;
  size_t third;
};

//   70 1 2      The first column counts up and shares no label with the next two, which share
//   71 2 3      labels. Or it counts from 0 or 1, and the next two look more like ends than it
//   does.
bool MayNumberRows(const Excerpt& table, FirstThree columns);

// The same with so much evidence that there is no doubt: it counts from 0, as pandas does, in
// enough rows, and the next two are a simple graph with labels that it leaves behind.
bool SurelyNumbersRows(const Excerpt& table, FirstThree columns);

// The other tests require that the first two columns share no label.

//   v 1 5       Lines of a format that is not known here.
//   e 1 2
bool StartsWithKindsOfLine(const Excerpt& table, FirstThree columns);

//   0.5 1 2     knows 1 2      A weight, a time or a relation comes first.
//   0.7 2 3     knows 2 3
bool StartsWithData(const Excerpt& table, FirstThree columns);

//   ann plays chess     17 part_of 12     A relation or a weight stands between the ends.
//   bob plays golf      12 part_of 15
bool HasDataInTheMiddle(const Excerpt& table, FirstThree columns);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_BARE_ROWS_H_
