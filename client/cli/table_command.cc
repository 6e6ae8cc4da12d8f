// `pathlift sum`, and `pathlift count` where it prints a table of groups.

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "client/cli/commands.h"
#include "client/cli/counting.h"
#include "client/cli/stream_printer.h"
#include "platform/zeroed.h"

namespace pathlift::cli {
namespace {

// A line for each group. In JSON it is an object, in which a count and a sum are strings, since
// many readers round large numbers.
class GroupLines {
 public:
  GroupLines(OutputFormat format, uint32_t vertex_count) : format_(format), places_(vertex_count) {}

  // False if a vertex has no label.
  bool Append(const client::Groups& groups, std::string& text) {
    for (const auto& [vertex, label] : groups.new_labels) {
      if (vertex >= places_.size()) return false;
      const size_t start = labels_.size();
      AppendField(format_, label, labels_);
      places_[vertex] = {start, labels_.size()};
    }
    const bool json = format_ == OutputFormat::kJsonl;
    const size_t first_number =
        groups.columns.size() - (groups.columns.back().name == "sum" ? 2 : 1);
    const char separator = Separator(format_);
    for (size_t row = 0; row < groups.size; ++row) {
      if (json) text += '{';
      for (size_t i = 0; i < groups.columns.size(); ++i) {
        const client::GroupColumn& column = groups.columns[i];
        if (json) {
          AppendField(format_, column.name, text);
          text += ':';
        }
        if (column.of_vertices) {
          const client::Vertex v = column.numbers[row];
          if (v >= places_.size() || places_[v].end == 0) return false;
          text.append(labels_, places_[v].start, places_[v].end - places_[v].start);
        } else if (json ? column.name == "length" : i >= first_number) {
          text += column.Text(row);
        } else {
          AppendField(format_, column.Text(row), text);
        }
        text += separator;
      }
      text.back() = json ? '}' : '\n';
      if (json) text += '\n';
    }
    return true;
  }

 private:
  struct Place {
    size_t start;
    size_t end;
  };

  OutputFormat format_;
  std::string labels_;    // As they are printed.
  Zeroed<Place> places_;  // By vertex.
};

}  // namespace

absl::Status Table(const Context& context) {
  StreamPrinter printer(context, "counting");
  const absl::StatusOr<Counting> counting = OpenCounting(context, printer);
  if (!counting.ok()) return counting.status();
  const auto& [graph, query, options] = *counting;
  const auto stream = context.client.CountGroups(graph.id, query, options);
  if (const auto plan = printer.AwaitPlan(*stream); !plan.ok()) return plan.status();

  GroupLines lines(context.options.format(), graph.vertex_count);
  std::string text;
  return printer
      .Drain(*stream,
             [&](const client::Groups& groups) {
               text.clear();
               if (!lines.Append(groups, text))
                 return absl::DataLossError("the server sent an unknown vertex");
               const absl::Status status = printer.StartOutput();
               if (status.ok()) context.console.Write(text);
               return status;
             })
      .status();
}

}  // namespace pathlift::cli
