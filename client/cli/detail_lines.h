#ifndef PATHLIFT_CLIENT_CLI_DETAIL_LINES_H_
#define PATHLIFT_CLIENT_CLI_DETAIL_LINES_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "client/cli/fields.h"
#include "client/cli/spelling.h"
#include "pathlift/client/types.h"

namespace pathlift::cli {

// Writes the lines of solutions with a total or with edges. It spells only what differs from the
// line before, as most start alike.
//
//   62  s  e1  m  e3  t        {"weight":62,"vertices":["s","m","t"],"edges":["e1","e3"]}
class DetailLines {
 public:
  DetailLines(OutputFormat format, AnyFields fields, bool with_total, bool with_edges)
      : format_(format), fields_(fields), with_total_(with_total), with_edges_(with_edges) {}

  void Append(std::span<const client::Vertex> path, const client::Details& details,
              std::string& text);

 private:
  void AppendJson(std::span<const client::Vertex> path, const client::Details& details,
                  std::string& text) const;

  // A vertex, the edge that leads to it, and where their text ends in `body_`.
  struct Step {
    client::Vertex vertex;
    uint32_t edge;
    size_t end;
  };

  const OutputFormat format_;
  const AnyFields fields_;
  const bool with_total_;
  const bool with_edges_;
  std::vector<Step> steps_;
  std::string body_;
};

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_DETAIL_LINES_H_
