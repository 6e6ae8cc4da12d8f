#ifndef PATHLIFT_SERVER_FORMATS_TABLES_DICTIONARY_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_DICTIONARY_H_

#include <string_view>

#include "server/formats/cell_collector.h"

namespace pathlift::formats {

// Gives the last edge the cells of a dictionary as Python prints it: {'weight': 0.5, 'kind': 'a
// b'}. False if `text` does not start with one.
bool AddDictionary(std::string_view text, CellCollector& cells);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_DICTIONARY_H_
