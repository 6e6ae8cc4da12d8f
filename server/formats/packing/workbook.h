// Excel's xlsx: a zip archive of XML parts, of which these matter.
//
//   xl/workbook.xml              the sheets' names
//   xl/_rels/workbook.xml.rels   the part that holds each sheet
//   xl/sharedStrings.xml         the texts, which cells refer to by number
//   xl/styles.xml                which numbers are dates

#ifndef PATHLIFT_SERVER_FORMATS_PACKING_WORKBOOK_H_
#define PATHLIFT_SERVER_FORMATS_PACKING_WORKBOOK_H_

#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/formats/grid.h"
#include "server/formats/packing/archive.h"
#include "server/formats/read_options.h"

namespace pathlift::formats {

bool IsWorkbook(const std::vector<Member>& members);

// The cells of one sheet. Its parts may hold `limit` bytes in all. Errors name no
// file.
absl::StatusOr<FilledGrid> ReadWorkbook(std::string_view bytes, const std::vector<Member>& members,
                                        uint64_t limit, const ReadOptions& options,
                                        ReadReport& report, Interrupt& interrupt);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_PACKING_WORKBOOK_H_
