#ifndef PATHLIFT_SERVER_FORMATS_ENCODING_H_
#define PATHLIFT_SERVER_FORMATS_ENCODING_H_

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/formats/read_options.h"

namespace pathlift::formats {

// Turns `bytes` into UTF-8, and returns the part of them that is fit to be Source::text.
//
// The encoding is what a byte-order mark says, or else the zero bytes of UTF-16 and UTF-32, or else
// an XML declaration. Otherwise it is UTF-8 or, failing that and with a note, Windows-1252.
absl::StatusOr<std::string_view> Decode(std::string& bytes, std::string_view name,
                                        ReadReport& report, Interrupt& interrupt);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_ENCODING_H_
