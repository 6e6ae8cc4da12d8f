// Edge lists in which a sign of several characters stands between the labels:
//
//   ann->bob        Ann Lee -- Bob Ray        1::1193::5

#ifndef PATHLIFT_SERVER_FORMATS_TABLES_SIGNS_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_SIGNS_H_

#include <string_view>

#include "absl/status/status.h"
#include "server/formats/sink.h"
#include "server/formats/source.h"

namespace pathlift::formats {

// The sign that splits the first lines, if white space would not split them rightly. Else empty.
std::string_view FindSign(const Source& source, Interrupt& interrupt);

absl::Status ReadSignedRows(const Source& source, std::string_view sign, Sink& sink);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_SIGNS_H_
