#ifndef PATHLIFT_SERVER_FORMATS_DETECT_H_
#define PATHLIFT_SERVER_FORMATS_DETECT_H_

#include <string_view>

#include "absl/status/statusor.h"
#include "server/formats/registry.h"
#include "server/formats/sink.h"
#include "server/formats/source.h"

namespace pathlift::formats {

// Whether a file's name has the ending of a format.
bool IsNamedAsGraph(std::string_view name);

// The format of this name, or an error that lists the names.
absl::StatusOr<const Format*> FindFormat(std::string_view name);

// The format that the user names, or else the one that the content shows, or else the file's name.
// `sheet` says that the text is a workbook's.
absl::StatusOr<const Format*> ChooseFormat(const Source& source, bool sheet, Sink& sink);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_DETECT_H_
