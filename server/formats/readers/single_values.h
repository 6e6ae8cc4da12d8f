#ifndef PATHLIFT_SERVER_FORMATS_READERS_SINGLE_VALUES_H_
#define PATHLIFT_SERVER_FORMATS_READERS_SINGLE_VALUES_H_

#include <map>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "server/formats/cell_collector.h"
#include "server/formats/source.h"

namespace pathlift::formats {

// The values that a file gives one node or edge. An attribute may have several, as a list in GML or
// over time in GEXF, but a cell holds one.
class SingleValues {
 public:
  // Refuses a second, different value in a column that is to be kept.
  absl::Status Add(const ColumnHead& head, std::string_view value, const CellCollector& cells,
                   const Source& source, const char* place);

 private:
  std::map<std::string, std::string> values_;  // By the column's name.
};

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_READERS_SINGLE_VALUES_H_
