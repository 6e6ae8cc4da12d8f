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

#include "absl/status/statusor.h"
#include "server/formats/grid.h"
#include "server/formats/sink.h"
#include "server/formats/source.h"
#include "server/graph/labels.h"

namespace pathlift::formats {

// What the sheets of a workbook share.
struct SheetContext {
  Labels texts;
  std::vector<bool> date_styles;
  bool from_1904 = false;  // Days count from then, and not from 1900.
  // The workbook asks to be calculated when it is opened. XlsxWriter then saves 0 for each result.
  bool uncalculated = false;
};

absl::Status ReadSharedTexts(const Source& part, Labels& texts, Sink& sink);

struct Sheet {
  FilledGrid grid;
  // An error if a formula has no saved result. It matters only if this is the sheet to read.
  absl::Status formulas = {};
};

// Numbers get their shortest spelling, and dates that of ISO 8601, to the millisecond. A formula
// gives its saved result, and a cell that is merged downwards its value to each row.
absl::StatusOr<Sheet> ParseSheet(const Source& part, const SheetContext& context, Sink& sink);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_PACKING_SHEET_H_
