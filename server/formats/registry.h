#ifndef PATHLIFT_SERVER_FORMATS_REGISTRY_H_
#define PATHLIFT_SERVER_FORMATS_REGISTRY_H_

#include <cstdint>
#include <span>
#include <string_view>

#include "absl/status/status.h"
#include "server/base/interrupt.h"
#include "server/formats/sink.h"
#include "server/formats/source.h"

namespace pathlift::formats {

// How well a text fits a format.
enum class Match : uint8_t {
  kNo,
  // It begins like one, but so may an edge list. Chosen only if the file's ending agrees.
  kWeak,
  // All of it fits, and it makes sense as an edge list too. Chosen if the ending agrees; with no
  // telling ending, the user is asked.
  kAmbiguous,
  // No ordinary edge list or table looks like this, even if it is broken further down. Chosen
  // whatever the file's name.
  kSure,
};

struct Format {
  std::string_view name;
  std::string_view endings;  // Lower case, without dots, separated by spaces.
  // Gets all of Source::text. Must be quick to say kNo to a large edge list, and polls the
  // interrupt if it reads on. Null for a format that is recognised otherwise.
  Match (*sniff)(std::string_view text, Interrupt& interrupt);
  absl::Status (*read)(const Source& source, Sink& sink);
};

// Every format. Among equal matches the first wins.
std::span<const Format> Formats();

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_REGISTRY_H_
