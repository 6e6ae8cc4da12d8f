#ifndef PATHLIFT_SERVER_FORMATS_READERS_READERS_H_
#define PATHLIFT_SERVER_FORMATS_READERS_READERS_H_

#include <string_view>

#include "absl/status/status.h"
#include "server/base/interrupt.h"
#include "server/formats/registry.h"
#include "server/formats/sink.h"
#include "server/formats/source.h"

// The sniffers and readers of the formats that have a specification. Their contract is Format's,
// in registry.h; each source file opens with the syntax that it reads.
namespace pathlift::formats {

Match SniffDimacs(std::string_view text, Interrupt& interrupt);
Match SniffPace(std::string_view text, Interrupt& interrupt);
absl::Status ReadDimacs(const Source& source, Sink& sink);  // PACE too.

Match SniffMetis(std::string_view text, Interrupt& interrupt);
absl::Status ReadMetis(const Source& source, Sink& sink);

Match SniffMatrixMarket(std::string_view text, Interrupt& interrupt);
absl::Status ReadMatrixMarket(const Source& source, Sink& sink);

Match SniffPajek(std::string_view text, Interrupt& interrupt);
absl::Status ReadPajek(const Source& source, Sink& sink);

Match SniffGraph6(std::string_view text, Interrupt& interrupt);
Match SniffSparse6(std::string_view text, Interrupt& interrupt);
Match SniffDigraph6(std::string_view text, Interrupt& interrupt);
absl::Status ReadGraph6(const Source& source, Sink& sink);  // All three, in any mixture.

Match SniffGraphml(std::string_view text, Interrupt& interrupt);
absl::Status ReadGraphml(const Source& source, Sink& sink);

Match SniffGexf(std::string_view text, Interrupt& interrupt);
absl::Status ReadGexf(const Source& source, Sink& sink);

Match SniffGml(std::string_view text, Interrupt& interrupt);
absl::Status ReadGml(const Source& source, Sink& sink);

Match SniffDot(std::string_view text, Interrupt& interrupt);
absl::Status ReadDot(const Source& source, Sink& sink);

Match SniffJson(std::string_view text, Interrupt& interrupt);
absl::Status ReadJson(const Source& source, Sink& sink);

Match SniffXgmml(std::string_view text, Interrupt& interrupt);
absl::Status ReadXgmml(const Source& source, Sink& sink);

Match SniffUcinet(std::string_view text, Interrupt& interrupt);
absl::Status ReadUcinet(const Source& source, Sink& sink);

Match SniffAlist(std::string_view text, Interrupt& interrupt);
absl::Status ReadAlist(const Source& source, Sink& sink);

Match SniffLgl(std::string_view text, Interrupt& interrupt);
absl::Status ReadLgl(const Source& source, Sink& sink);

Match SniffMultilineList(std::string_view text, Interrupt& interrupt);
absl::Status ReadMultilineList(const Source& source, Sink& sink);

Match SniffTgf(std::string_view text, Interrupt& interrupt);
absl::Status ReadTgf(const Source& source, Sink& sink);

Match SniffSif(std::string_view text, Interrupt& interrupt);
absl::Status ReadSif(const Source& source, Sink& sink);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_READERS_READERS_H_
