#ifndef PATHLIFT_SERVER_FORMATS_ENCODING_H_
#define PATHLIFT_SERVER_FORMATS_ENCODING_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/formats/read_options.h"

namespace pathlift::formats {

// Turns `bytes` into UTF-8, and returns the part of them that is fit to be Source::text.
//
// The encoding is what a byte-order mark says, or else `encoding` unless that is empty, or else
// what an XML declaration says, or else UTF-8. Nothing is guessed: other bytes are refused.
absl::StatusOr<std::string_view> Decode(std::string& bytes, std::string_view name,
                                        const std::string& encoding, ReadReport& report,
                                        Interrupt& interrupt, uint64_t lines_before = 0);

// The encoding that a byte-order mark at the start of `head` stands for, or empty.
std::string MarkedEncoding(std::string_view head);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_ENCODING_H_
