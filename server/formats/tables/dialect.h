#ifndef PATHLIFT_SERVER_FORMATS_TABLES_DIALECT_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_DIALECT_H_

#include <string_view>

#include "server/base/interrupt.h"
#include "server/formats/registry.h"
#include "server/formats/source.h"
#include "server/formats/tables/rows.h"

namespace pathlift::formats {

struct Delimiter {
  char separator = ',';
  // kSure if the text is delimited, kWeak if it may as well be split at white space.
  Match match = Match::kNo;
  char rival = '\0';            // Another separator that fits as well.
  const char* start = nullptr;  // Of the rows: after any "sep=" line.
};

// Chooses among tab, semicolon, bar and comma: by a "sep=" line, or else by a header that names the
// ends, or else by what splits the first rows most evenly.
Delimiter FindDelimiter(std::string_view text, Interrupt& interrupt);

// Any white space separates in an edge list, unless it has labels with spaces between tabs
// ("New York<TAB>Boston"): then only tabs do, in the whole file. A table with empty cells between
// single blanks is delimited.
Dialect EdgeListDialect(const Source& source, Interrupt& interrupt);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_DIALECT_H_
