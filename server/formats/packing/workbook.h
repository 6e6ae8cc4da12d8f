// Excel's xlsx: a zip archive of XML parts, of which these matter.
//
//   xl/workbook.xml              the sheets' names
//   xl/_rels/workbook.xml.rels   the part that holds each sheet
//   xl/sharedStrings.xml         the texts, which cells refer to by number
//   xl/styles.xml                which numbers are dates

#ifndef PATHLIFT_SERVER_FORMATS_PACKING_WORKBOOK_H_
#define PATHLIFT_SERVER_FORMATS_PACKING_WORKBOOK_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/formats/packing/archive.h"
#include "server/formats/read_options.h"

namespace pathlift::formats {

bool IsWorkbook(const std::vector<Member>& members);

// One sheet as CSV, with row i on line i. Its parts may hold `limit` bytes in all. Errors name no
// file.
absl::StatusOr<std::string> ReadWorkbook(std::string_view bytes, const std::vector<Member>& members,
                                         uint64_t limit, const ReadOptions& options,
                                         ReadReport& report, Interrupt& interrupt);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_PACKING_WORKBOOK_H_
