// The cells of an xlsx workbook.
//
//   <row r="2">
//     <c r="A2" t="s"><v>7</v></c>                    The shared text number 7.
//     <c r="B2" t="inlineStr"><is><t>bob</t></is></c>
//     <c r="D2" s="1"><v>45352</v></c>                A number, which its style may make a date.

#ifndef PATHLIFT_SERVER_FORMATS_PACKING_SHEET_H_
#define PATHLIFT_SERVER_FORMATS_PACKING_SHEET_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/formats/sink.h"
#include "server/formats/source.h"
#include "server/graph/labels.h"

namespace pathlift::formats {

// What the sheets of a workbook share.
struct SheetContext {
  Labels texts;
  std::vector<bool> date_styles;
  bool from_1904 = false;  // Days count from then, and not from 1900.
};

absl::Status ReadSharedTexts(const Source& part, Labels& texts, Sink& sink);

// Writes a sheet as CSV. Numbers get their shortest spelling, and dates that of ISO 8601. A formula
// gives its saved result, and a cell that is merged downwards its value to each row.
absl::Status WriteSheet(const Source& part, const SheetContext& context, std::string& table,
                        Sink& sink);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_PACKING_SHEET_H_
